// WHILE, with Hoare assertions. Bodies are read greedily, and numbers and truth values share one
// kind of expression; whoever lowers the tree cuts the bodies and tells the two apart.
const {
  LEVEL, OPERATOR_WORDS, T, binary, booleans, entry, infix, language, separated, spelt, store, string,
} = require('../../common/rules');

// What only a look at the whole text can tell. semtui writes these into the text that it parses: see `parse/words.rs`.
const SETTLED = {
  end: alias(/\x01+/, 'done'),
  endOfLoop: alias(/\x02+/, 'done'),
  endOfIf: alias(/\x03+/, 'fi'),
  closingWhile: alias(/\x04+/, 'while'),
};
const loopCloser = optional(field('closer', choice(spelt('done', 'od', 'endwhile', 'endfor'), SETTLED.end, SETTLED.endOfLoop)));
const implies = choice(T.doubleArrow, alias('==>', '⇒'), T.arrow);

/** A statement that ends in an expression. An `or` after that may go on with either, so both are tried. */
const openEnded = (...parts) => prec(LEVEL.or, seq(...parts));

module.exports = language({
  name: 'while',
  keywords: [
    ...OPERATOR_WORDS, 'if', 'then', 'else', 'fi', 'while', 'do', 'done', 'od', 'skip', 'begin', 'end', 'forall', 'exists',
  ],
  conflicts: $ => [$.assignment, $.variable, $.repeat, $.do_while, $.assert, $.write, $.writeln].map(statement => [statement, $.binary])
    .concat([[$.writeln]]),
  rules: {
    program: $ => choice(
      seq(optional($.heading), optional(choice(seq($.sequence, optional('.')), $.configuration, $.store))),
      seq(alias($.opening, $.heading), $.sequence, optional('end'), optional('.')),
    ),
    heading: $ => seq($._title, ';'),
    opening: $ => seq($._title, 'is'),
    _title: $ => seq('program', $.identifier, optional(seq('(', optional(separated($.identifier)), ')'))),
    configuration: $ => seq(T.openAngle, field('term', $.sequence), ',', field('store', $.store), T.closeAngle),
    store: $ => store($.entry),
    entry: $ => entry($.identifier, $._expression),

    // Assertions need no semicolons, so a missing one between statements is left to the lowering too.
    sequence: $ => prec.right($._items),
    _items: $ => prec.right(choice($._item, seq($._items, choice(';', $._item, seq($.joiner, $._statement))))),
    _item: $ => choice($._statement, $._assertions, $.variable, $.procedure),
    _statement: $ => choice(
      $.assignment, $.skip, $.if, $.while, $.group, $.block, $.repeat, $.do_while, $.for, $.for_to, $.abort, $.assert,
      $.read, $.write, $.writeln, $.try, $.protect, $.procedure_call,
    ),
    joiner: _ => prec.dynamic(1, choice(T.or, 'par')),

    assignment: $ => openEnded(field('name', $.identifier), T.assign, field('value', $._expression)),
    skip: _ => 'skip',
    if: $ => prec.right(seq(
      'if', field('test', $._expression), 'then', field('then', $.sequence),
      optional(seq('else', field('else', $.sequence))),
      optional(field('closer', choice(spelt('fi', 'endif'), SETTLED.end, SETTLED.endOfIf))),
    )),
    while: $ => prec.right(seq(
      'while', field('test', $._expression), repeat(field('annotation', $.assertion)),
      'do', field('body', $.sequence), loopCloser,
    )),
    group: $ => seq('(', $.sequence, ')'),
    block: $ => choice(seq('{', $.sequence, '}'), seq('begin', $.sequence, 'end')),
    assertion: $ => choice(seq('{', $._expression, '}'), seq('[', $._expression, ']')),
    _assertions: $ => seq($.assertion, repeat(seq(choice(implies, '->>'), $.assertion))),

    repeat: $ => openEnded('repeat', field('body', $.sequence), 'until', field('test', $._expression)),
    do_while: $ => openEnded('do', field('body', $.sequence), SETTLED.closingWhile, field('test', $._expression)),
    for: $ => prec.right(seq(
      'for', '(', field('start', $._step), ';', field('test', $._expression), ';', field('step', $._step), ')',
      repeat(field('annotation', $.assertion)), 'do', field('body', $.sequence), loopCloser,
    )),
    _step: $ => choice($.assignment, $.skip, $.group),
    for_to: $ => prec.right(seq(
      'for', field('name', $.identifier), T.assign, field('from', $._expression), 'to', field('to', $._expression),
      'do', field('body', $.sequence), loopCloser,
    )),
    abort: _ => 'abort',
    assert: $ => choice(
      openEnded('assert', field('test', $._expression)),
      prec.right(LEVEL.tight, seq('assert', field('test', $._expression), 'before', field('body', $.sequence))),
    ),
    read: $ => seq('read', choice($.identifier, seq('(', separated($.identifier), ')'))),
    write: $ => openEnded(spelt('write', 'print'), choice($._expression, $._several)),
    writeln: $ => choice(openEnded('writeln', optional($._expression)), seq('writeln', choice($._several, seq('(', ')')))),
    _several: $ => seq('(', $._expression, ',', separated($._expression), ')'),
    try: $ => prec.right(seq('try', field('body', $.sequence), 'catch', field('handler', $.sequence))),
    protect: $ => seq('protect', $.sequence, 'end'),
    variable: $ => openEnded('var', field('name', $.identifier), T.assign, field('value', $._expression)),
    procedure: $ => prec.right(seq('proc', field('name', alias($.identifier, $.procedure_name)), 'is', field('body', $.sequence))),
    procedure_call: $ => seq('call', alias($.identifier, $.procedure_name)),

    _expression: $ => choice(
      $.identifier, $.number, $.true, $.false, $.bracketed, $.binary, $.not, $.negation,
      $.implication, $.quantifier, $.power, $.factorial, $.call, $.string,
    ),
    bracketed: $ => seq('(', $._expression, ')'),
    binary: $ => binary($._expression),
    not: $ => prec(LEVEL.not, seq(choice(T.not, '!', '~'), field('operand', $._expression))),
    negation: $ => prec(LEVEL.negate, seq(T.minus, field('operand', $._expression))),
    implication: $ => prec.right(LEVEL.implies, infix($._expression, implies, $._expression)),
    quantifier: $ => prec(LEVEL.open, seq(
      field('quantifier', choice(spelt('∀', 'forall'), spelt('∃', 'exists'))),
      repeat1(seq(field('name', $.identifier), optional(','))), '.', field('body', $._expression),
    )),
    power: $ => prec.right(LEVEL.power, infix($._expression, '^', $._expression)),
    factorial: $ => prec(LEVEL.tight, seq(field('operand', $._expression), '!')),
    call: $ => prec(LEVEL.tight, seq(
      field('function', $.identifier), '(', separated(field('argument', $._expression)), ')',
    )),
    string,
    ...booleans,
  },
});
