// What every grammar shares: white space, comments, names, numerals and spellings.

/** One token with several spellings. In the tree it goes by the first. */
const spelt = (name, ...others) => choice(name, ...others.map(other => alias(other, name)));

const T = {
  plus: '+',
  minus: spelt('-', '−', '–'),
  times: spelt('*', '×', '⋆', '∗', '·'),
  equal: spelt('=', '=='),
  unequal: spelt('≠', '!=', '<>'),
  atMost: spelt('≤', '<=', '⩽'),
  atLeast: spelt('≥', '>=', '⩾'),
  and: spelt('∧', 'and', '&&', '&', '/\\'),
  or: spelt('∨', 'or', '||', '\\/'),
  not: spelt('¬', 'not'),
  arrow: spelt('→', '->', '-->', '⟶'),
  doubleArrow: spelt('⇒', '=>', '⟹'),
  lambda: spelt('λ', '\\', 'lambda'),
  mapsTo: spelt('↦', '|->', '⟼'),
  assign: spelt(':=', '≔'),
  openAngle: spelt('⟨', '〈', '<'),
  closeAngle: spelt('⟩', '〉', '>'),
};

/** Binding strength, loosest first. */
const LEVEL = Object.fromEntries(
  ['open', 'assign', 'implies', 'or', 'and', 'not', 'compare', 'add', 'multiply', 'negate', 'power', 'apply', 'tight']
    .map((name, index) => [name, index + 1]),
);

const comparison = choice(T.equal, T.unequal, '<', T.atMost, '>', T.atLeast);
const product = choice(T.times, spelt('/', 'div', '÷'), spelt('%', 'mod'));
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

/** A grammar with the shared tokens. No `keywords` can be a name. */
const language = ({ name, keywords, conflicts, rules }) => grammar({
  name,
  externals: $ => [$.nested_comment],
  extras: $ => [/[\s\p{Zs}\u200B-\u200D\u2060\uFEFF]/, $.comment, $.nested_comment],
  word: $ => $.identifier,
  reserved: { global: _ => keywords },
  conflicts: conflicts ?? (_ => []),
  rules: {
    ...rules,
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

/** On one line. As in Pascal, `''` is a quote within quotes. */
const string = _ => token(choice(/'([^'\n]|'')*'/, /"[^"\n]*"/));

module.exports = {
  LEVEL, OPERATOR_WORDS, T,
  binary, booleans, comparison, entry, infix, language, product, separated, spelt, store, string, sum,
};
