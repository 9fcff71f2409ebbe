// Colours tokens. What is valid is for the server to say.

/** @typedef {{ from: number, to: number, style: string }} Range */

/**
 * A pattern with one named group for each style. The first that matches counts.
 * @param {Record<string, RegExp>} styles
 */
const lexer = (styles) =>
  new RegExp(Object.entries(styles).map(([style, pattern]) => `(?<${style}>${pattern.source})`).join("|"), "gu");

/** @param {string[]} words */
const oneOf = (words) => new RegExp(`(?:${words.join("|")})(?![\\w'-])`);

/**
 * Makes a function that finds the styled ranges of a text.
 * @param {Answers["start"]} start
 * @returns {(text: string, language: Language) => Range[]}
 */
export function colourer({ properties, keywords }) {
  const lexers = {
    spt: lexer({
      comment: /\/\/.*/,
      input: /\?\s*[A-Za-z][\w'-]*/,
      output: /!\s*[A-Za-z][\w'-]*/,
      clock: /#\s*[A-Za-z][\w'-]*/,
      // Keywords are contextual, and `in` is a common name for a channel.
      keyword: oneOf([..."param prove refute for all par sum if then else and or not tau τ".split(" "), "in(?=\\s)"]),
      property: oneOf(["satisfies", ...properties.map(({ name }) => name)]),
      name: /[A-Z][\w'-]*/,
      plain: /[a-z][\w'-]*/,
      number: /\d+_?/,
    }),
    ccs: lexer({
      comment: /\*.*/,
      keyword: oneOf(["agent", "set", "relabel", "tau"]),
      output: /'\p{L}[\p{L}\d?!_'#^-]*/u,
      name: /\p{Lu}[\p{L}\d?!_'#^-]*/u,
      input: /\p{L}[\p{L}\d?!_'#^-]*/u,
      number: /\d+/,
    }),
    aut: lexer({ input: /"[^"\n]*"/, keyword: oneOf(["des"]), number: /\d+/ }),
    esterel: lexer({
      comment: /%\{[^]*?(?:\}%|$)|%.*/,
      plain: /"[^"\n]*"/,
      clock: oneOf(["pause", "tick"]),
      output: oneOf(["emit", "sustain"]),
      keyword: oneOf(keywords),
      name: /[A-Za-z]\w*/,
      number: /\d+/,
    }),
  };
  return (text, language) =>
    [...text.matchAll(lexers[language])].map(({ index, 0: token, groups = {} }) => ({
      from: index,
      to: index + token.length,
      style: Object.keys(groups).find((style) => groups[style]) ?? "plain",
    }));
}
