// Starts `coherer lsp` for the three languages, and again when a setting changes.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

async function start() {
  const settings = vscode.workspace.getConfiguration("coherer");
  const command = settings.get("path", "coherer");
  const options = {
    documentSelector: ["spt", "ccs", "esterel"],
    initializationOptions: { timeout: settings.get("timeout") },
  };
  client = new LanguageClient("coherer", "Coherer", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(`Cannot start "${command} lsp". Install Coherer, or set coherer.path.`);
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  const restart = (/** @type {vscode.ConfigurationChangeEvent} */ change) =>
    change.affectsConfiguration("coherer") && stop().then(start);
  context.subscriptions.push(vscode.workspace.onDidChangeConfiguration(restart));
  return start();
};

exports.deactivate = stop;
