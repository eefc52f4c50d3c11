// Fun. Each level of operators is a rule of its own, and has no precedence. A precedence would decide at once what
// `<` and `>` are, and the parser must try them both as the brackets of a tuple and as comparisons.
const {
  OPERATOR_WORDS, T, booleans, comparison, infix, lambda, language, product, separated, spelled, sum,
} = require('../../common/rules');

/**
 * The levels, loosest first. Each has a name, a form, and the node that it makes if that differs from the name.
 * A form is given this level and the next tighter one for its left operand, and the same pair for its last operand.
 */
const LEVELS = [
  ['cons', (_, tighter, last) => infix(tighter, spelled('::', '∷'), last.same)],
  ['or', (same, _, last) => infix(same, T.or, last.tighter), 'binary'],
  ['and', (same, _, last) => infix(same, T.and, last.tighter), 'binary'],
  ['not', (_, __, last) => seq(T.not, field('operand', last.same))],
  ['compare', (_, tighter, last) => infix(tighter, comparison, last.tighter), 'binary'],
  ['add', (same, _, last) => infix(same, sum, last.tighter), 'binary'],
  ['multiply', (same, _, last) => infix(same, product, last.tighter), 'binary'],
  ['negation', (_, __, last) => seq(T.minus, field('operand', last.same))],
  ['application', (same, _, last) => seq(field('function', same), field('argument', last.tighter))],
];

/** Makes two rules for each level. The open one ends in `λ`, `let` or `if`, which reach as far right as they can. */
function levels() {
  const rules = {};
  LEVELS.forEach(([name, form, node = name], index) => {
    const next = LEVELS[index + 1]?.[0] ?? 'atom';
    for (const kind of ['closed', 'open']) {
      const made = `${kind}_${name}`;
      const last = $ => ({ same: $[`_${made}`], tighter: $[`_${kind}_${next}`] });
      const heads = $ => (made === 'closed_application' ? [$.injection, $.rec, $.case] : []);
      const openHeads = $ => (made === 'open_application'
        ? [alias($.open_injection, $.injection), alias($.open_rec, $.rec)] : []);
      rules[`_${made}`] = $ => choice(alias($[made], $[node]), last($).tighter, ...heads($), ...openHeads($));
      rules[made] = $ => form($[`_closed_${name}`], $[`_closed_${next}`], last($));
    }
  });
  return rules;
}

const tuple = item => choice(
  seq(spelled('⟨', '〈'), optional(separated(item)), spelled('⟩', '〉')),
  seq('(', optional(seq(item, ',', optional(separated(item)))), ')'),
  prec.dynamic(-1, choice(seq('<', optional(separated(item)), '>'), '<>')),
);
const injection = ($, operand) => seq('@', field('tag', $.number), field('operand', operand));
const rec = operand => seq('rec', field('operand', operand));

module.exports = language({
  name: 'fun',
  keywords: [
    ...OPERATOR_WORDS, 'if', 'then', 'else', 'let', 'letrec', 'in', 'rec', 'nil', 'sumcase', 'listcase', 'of',
  ],
  externals: $ => [$._lambda_word],
  conflicts: $ => [
    [$._closed_negation, $.closed_application],
    [$._closed_compare, $.closed_compare, $.open_compare],
  ],
  rules: {
    program: $ => optional($._expression),
    _expression: $ => choice($._closed_cons, $._open_cons),
    ...levels(),
    _closed_atom: $ => choice($.identifier, $.number, $.true, $.false, $.nil, $.group, $.tuple, $.projection),
    _open_atom: $ => choice($.function, $.let, $.if),

    nil: _ => 'nil',
    group: $ => seq('(', $._expression, ')'),
    tuple: $ => tuple($._expression),
    projection: $ => seq(field('operand', $._closed_atom), '.', field('tag', $.number)),
    injection: $ => injection($, $._closed_atom),
    open_injection: $ => injection($, $._open_atom),
    rec: $ => rec($._closed_atom),
    open_rec: $ => rec($._open_atom),
    case: $ => seq(
      field('keyword', choice('sumcase', 'listcase')), field('operand', $._expression),
      'of', '(', separated(field('branch', $._expression)), ')',
    ),

    function: $ => seq(lambda($), repeat1(field('parameter', $._pattern)), choice('.', T.arrow), field('body', $._expression)),
    let: $ => seq(field('keyword', choice('let', 'letrec')), separated($.definition), 'in', field('body', $._expression)),
    definition: $ => seq(field('pattern', $._pattern), choice('≡', T.equal), field('value', $._expression)),
    if: $ => seq(
      'if', field('test', $._expression), 'then', field('then', $._expression), 'else', field('else', $._expression),
    ),
    _pattern: $ => choice($.identifier, $.tuple_pattern, seq('(', $._pattern, ')')),
    tuple_pattern: $ => tuple($._pattern),
    ...booleans,
  },
});
