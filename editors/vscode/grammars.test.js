// Runs the grammars in the library that VS Code colours with.

const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const { Registry } = require("vscode-textmate");
const { contributes } = require("./package.json");

const onigLib = oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma);
const loadGrammar = async (scope) => require(contributes.grammars.find(({ scopeName }) => scopeName === scope).path);
const registry = new Registry({ onigLib, loadGrammar });

/** The pieces of a line whose scope starts so. */
async function pieces(language, line, scope) {
  const { tokens } = (await registry.loadGrammar(`source.${language}`)).tokenizeLine(line, null);
  return tokens.filter(({ scopes }) => scopes.at(-1).startsWith(scope)).map((one) => line.slice(one.startIndex, one.endIndex));
}

test("the calculus", async () => {
  const line = "Cell{k}(in) := ??in:[!b]. #c. par j in 0..n-1 : P; prove deadlock-free P; // ?x";
  assert.deepEqual(await pieces("spt", line, "entity.name.function"), ["Cell"]);
  assert.deepEqual(await pieces("spt", line, "variable.other.input"), ["??in"]);
  assert.deepEqual(await pieces("spt", line, "constant.language.clock"), ["#c"]);
  assert.deepEqual(await pieces("spt", line, "keyword.control"), ["par", "in", "prove"]);
  assert.deepEqual(await pieces("spt", line, "support.type"), ["deadlock-free"]);
  assert.deepEqual(await pieces("spt", line, "comment"), ["// ?x"]);
});

test("CCS", async () => {
  const line = "agent A = settle.'b.tau.A; * note";
  assert.deepEqual(await pieces("ccs", line, "keyword.control"), ["agent", "tau"]);
  assert.deepEqual(await pieces("ccs", line, "string.other.output"), ["'b"]);
  assert.deepEqual(await pieces("ccs", line, "comment"), ["* note"]);
});

test("Esterel has the keywords of the reader", async () => {
  const reader = readFileSync(`${__dirname}/../../src/syntax/esterel/token.rs`, "utf8");
  const keywords = reader.match(/KEYWORDS: &str = "([^"]*)"/)[1].match(/\w+/g);
  assert.deepEqual(await pieces("esterel", `%{ emit }% emitter ${keywords.join(" ")}`, "keyword.control"), keywords);
});
