// WHILE, with Hoare assertions. The grammar lets a body take every statement that follows, and it has one kind of
// expression for numbers and truth values. semtui then cuts the bodies short, and tells the two kinds apart.
//
// The coursework's words, such as `read` and `until`, are not reserved. src/scanner.c decides where they are names.
const {
  LEVEL, OPERATOR_WORDS, T, binary, booleans, entry, infix, language, separated, spelled, store, string,
} = require('../../common/rules');

/** `end` alone, or `end` and then the word that opened the construct. */
const end = ($, endOfConstruct, word) => choice(alias($._end_of_body, 'end'), seq(alias(endOfConstruct, 'end'), word));
const loopBody = $ => seq(field('body', $.sequence), optional(field('closer', $._loop_closer)));
const assigned = $ => choice($.identifier, alias($._assigned_word, $.identifier));
const implies = choice(T.doubleArrow, alias('==>', '⇒'), T.arrow);

/** A statement that ends in an expression. An `or` may continue the expression or join a statement, so both are tried. */
const openEnded = (...parts) => prec(LEVEL.or, seq(...parts));

module.exports = language({
  name: 'while',
  keywords: [
    ...OPERATOR_WORDS, 'if', 'then', 'else', 'fi', 'while', 'do', 'done', 'od', 'skip', 'begin', 'end', 'forall', 'exists',
  ],
  externals: $ => [
    // An empty token at the start of the text, where the scanner counts the `end`s.
    $._start,
    // A coursework word that is a name: before `:=`, or at the start of an assertion.
    $._assigned_word, $._operand_word,
    // The `while` of `do S while b`.
    $._closing_while,
    // An `end` that closes a body: by itself, before `while` or `for`, or before `if`.
    $._end_of_body, $._end_of_loop, $._end_of_if,
  ],
  conflicts: $ => [$.assignment, $.variable, $.repeat, $.do_while, $.assert, $.write, $.writeln].map(statement => [statement, $.binary])
    .concat([[$.writeln]]),
  rules: {
    program: $ => seq($._start, choice(
      seq(optional($.heading), optional(choice(seq($.sequence, optional('.')), $.configuration, $.store))),
      seq(alias($.opening, $.heading), $.sequence, optional('end'), optional('.')),
    )),
    heading: $ => seq($._title, ';'),
    opening: $ => seq($._title, 'is'),
    _title: $ => seq('program', $.identifier, optional(seq('(', optional(separated($.identifier)), ')'))),
    configuration: $ => seq(T.openAngle, field('term', $.sequence), ',', field('store', $.store), T.closeAngle),
    store: $ => choice(store($.entry), seq('{', '{', optional(separated($.entry)), '}', '}')),
    entry: $ => entry(assigned($), $._expression),

    // An assertion needs no `;` beside it. So every `;` is optional here, and semtui reports one that is missing.
    sequence: $ => prec.right($._items),
    _items: $ => prec.right(choice($._item, seq($._items, choice(';', $._item, seq($.joiner, $._statement))))),
    _item: $ => choice($._statement, $._assertions, $.variable, $.procedure),
    _statement: $ => choice(
      $.assignment, $.skip, $.if, $.while, $.group, $.block, $.repeat, $.do_while, $.for, $.for_to, $.abort, $.assert,
      $.read, $.write, $.writeln, $.try, $.protect, $.procedure_call,
    ),
    joiner: _ => prec.dynamic(1, choice(T.or, 'par')),

    assignment: $ => openEnded(field('name', assigned($)), T.assign, field('value', $._expression)),
    skip: _ => 'skip',
    // The part of a construct before its body is a rule of its own, a `_head`, because that keeps the parser small.
    if: $ => prec.right(seq(
      $._if_head, field('then', $.sequence), optional(seq('else', field('else', $.sequence))),
      optional(field('closer', $._if_closer)),
    )),
    _if_head: $ => seq('if', field('test', $._expression), 'then'),
    _if_closer: $ => choice(spelled('fi', 'endif'), end($, $._end_of_if, 'if')),
    while: $ => prec.right(seq($._while_head, loopBody($))),
    _while_head: $ => seq('while', field('test', $._expression), repeat(field('annotation', $.assertion)), 'do'),
    _loop_closer: $ => choice(spelled('done', 'od', 'endwhile', 'endfor'), end($, $._end_of_loop, choice('while', 'for'))),
    group: $ => seq('(', $.sequence, ')'),
    block: $ => choice(seq('{', $.sequence, '}'), seq('begin', $.sequence, 'end')),
    assertion: $ => choice(
      seq('{', $._expression, '}'), prec(1, seq('{', '{', $._expression, '}', '}')), seq('[', $._expression, ']'),
    ),
    _assertions: $ => seq($.assertion, repeat(seq(choice(implies, '->>'), $.assertion))),

    repeat: $ => openEnded('repeat', field('body', $.sequence), 'until', field('test', $._expression)),
    do_while: $ => openEnded('do', field('body', $.sequence), alias($._closing_while, 'while'), field('test', $._expression)),
    for: $ => prec.right(seq($._for_head, loopBody($))),
    _for_head: $ => seq(
      'for', '(', field('start', $._step), ';', field('test', $._expression), ';', field('step', $._step), ')',
      repeat(field('annotation', $.assertion)), 'do',
    ),
    _step: $ => choice($.assignment, $.skip, $.group),
    for_to: $ => prec.right(seq($._for_to_head, loopBody($))),
    _for_to_head: $ => seq(
      'for', field('name', $.identifier), T.assign, field('from', $._expression), 'to', field('to', $._expression), 'do',
    ),
    abort: _ => 'abort',
    assert: $ => choice(
      openEnded('assert', field('test', $._expression)),
      prec.right(LEVEL.tight, seq('assert', field('test', $._expression), 'before', field('body', $.sequence))),
    ),
    read: $ => seq('read', choice($.identifier, seq('(', separated($.identifier), ')'))),
    write: $ => openEnded(spelled('write', 'print'), choice($._expression, $._several)),
    writeln: $ => choice(
      openEnded('writeln', optional($._expression)),
      // The high precedence makes a `(` after `writeln` start its operands, and not the next statement.
      prec(LEVEL.tight, seq('writeln', choice($._several, seq('(', ')')))),
    ),
    _several: $ => seq('(', $._expression, ',', separated($._expression), ')'),
    try: $ => prec.right(seq('try', field('body', $.sequence), 'catch', field('handler', $.sequence))),
    protect: $ => seq('protect', $.sequence, 'end'),
    variable: $ => openEnded('var', field('name', $.identifier), T.assign, field('value', $._expression)),
    procedure: $ => prec.right(seq('proc', field('name', alias($.identifier, $.procedure_name)), 'is', field('body', $.sequence))),
    procedure_call: $ => seq('call', alias($.identifier, $.procedure_name)),

    _expression: $ => choice(
      $.identifier, alias($._operand_word, $.identifier), $.number, $.true, $.false, $.bracketed, $.binary, $.not,
      $.negation, $.implication, $.quantifier, $.power, $.factorial, $.call, $.string,
    ),
    bracketed: $ => seq('(', $._expression, ')'),
    binary: $ => binary($._expression),
    not: $ => prec(LEVEL.not, seq(choice(T.not, '!', '~'), field('operand', $._expression))),
    negation: $ => prec(LEVEL.negate, seq(T.minus, field('operand', $._expression))),
    implication: $ => prec.right(LEVEL.implies, infix($._expression, implies, $._expression)),
    quantifier: $ => prec(LEVEL.open, seq(
      field('quantifier', choice(spelled('∀', 'forall'), spelled('∃', 'exists'))),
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
