// What every grammar shares: white space, comments, names, numerals and spellings.

/** One token with several spellings. The tree calls it by the first, whichever one the text has. */
const spelled = (name, ...others) => choice(name, ...others.map(other => alias(other, name)));

/** The tokens that have several spellings. */
const T = {
  plus: '+',
  minus: spelled('-', '−', '–'),
  times: spelled('*', '×', '⋆', '∗', '·'),
  equal: spelled('=', '=='),
  unequal: spelled('≠', '!=', '<>'),
  atMost: spelled('≤', '<=', '⩽'),
  atLeast: spelled('≥', '>=', '⩾'),
  and: spelled('∧', 'and', '&&', '&', '/\\'),
  or: spelled('∨', 'or', '||', '\\/'),
  not: spelled('¬', 'not'),
  arrow: spelled('→', '->', '-->', '⟶'),
  doubleArrow: spelled('⇒', '=>', '⟹'),
  mapsTo: spelled('↦', '|->', '⟼'),
  assign: spelled(':=', '≔'),
  openAngle: spelled('⟨', '〈', '<'),
  closeAngle: spelled('⟩', '〉', '>'),
};

/** `λ`. The scanner in lambda.h decides where the word `lambda` means it. */
const lambda = $ => choice(spelled('λ', '\\'), alias($._lambda_word, 'λ'));

/** How tightly each kind of operator binds, loosest first. */
const LEVEL = Object.fromEntries([
  'open', 'assign', 'pipe', 'implies', 'or', 'and', 'not', 'compare', 'cons', 'add', 'multiply', 'negate', 'power',
  'apply', 'tight',
].map((name, index) => [name, index + 1]));

const comparison = choice(T.equal, T.unequal, '<', T.atMost, '>', T.atLeast);
const product = choice(T.times, spelled('/', 'div', '÷'), spelled('%', 'mod'));
const sum = choice(T.plus, T.minus);

const infix = (left, operator, right) => seq(field('left', left), field('operator', operator), field('right', right));

/** The usual left-associative operators over `operand`. */
const binary = operand => choice(...[
  [LEVEL.or, T.or],
  [LEVEL.and, T.and],
  [LEVEL.compare, comparison],
  [LEVEL.add, sum],
  [LEVEL.multiply, product],
].map(([level, operator]) => prec.left(level, infix(operand, operator, operand))));

const separated = (item, separator = ',') => seq(item, repeat(seq(separator, item)));

/** `{x ↦ 1, y ↦ 2}` */
const store = entry => choice(seq('{', optional(separated(entry)), '}'), seq('[', optional(separated(entry)), ']'));
const entry = (name, value) => seq(field('name', name), T.mapsTo, field('value', value));

const OPERATOR_WORDS = ['and', 'or', 'not', 'div', 'mod', 'true', 'True', 'false', 'False'];

/**
 * A grammar with the shared tokens. The `keywords` are reserved, so none of them can be a name. Any other word in the
 * `rules` is a keyword where the grammar allows it, and a name elsewhere. The scanner in `src/` reads the `externals`.
 */
const language = ({ name, keywords, externals, conflicts, rules }) => grammar({
  name,
  externals: $ => [$.nested_comment, ...(externals?.($) ?? [])],
  extras: $ => [/[\s\p{Zs}\u200B-\u200D\u2060\uFEFF]/, $.comment, $.nested_comment],
  word: $ => $.identifier,
  reserved: { global: _ => keywords },
  conflicts: conflicts ?? (_ => []),
  rules: {
    ...rules,
    // `is_in_name` in semtui's src/kernel/syntax/tokens.rs must agree with this.
    identifier: _ => new RustRegex("[\\p{L}_&&[^λ]][\\p{L}\\p{M}0-9₀-₉_'′’&&[^λ]]*"),
    number: _ => /[0-9]+/,
    comment: _ => token(choice(
      /\/\*[^*]*\*+([^/*][^*]*\*+)*\//,
      /(\/\/|#)[^\n]*/,
      /--([ \t\u00A0-][^\n]*|\r?\n)/,
    )),
  },
});

const booleans = { true: _ => choice('true', 'True'), false: _ => choice('false', 'False') };

/** A string ends on the line where it starts. As in Pascal, `''` inside single quotes is one quote. */
const string = _ => token(choice(/'([^'\n]|'')*'/, /"[^"\n]*"/));

module.exports = {
  LEVEL, OPERATOR_WORDS, T,
  binary, booleans, comparison, entry, infix, lambda, language, product, separated, spelled, store, string, sum,
};
