// Code for the abstract machine AM, and its configurations.
const { T, entry, language, separated, store, string } = require('../../common/rules');

/** An instruction's name, in either letter case. */
const mnemonic = (...names) =>
  field('name', choice(...names.map(name => alias(new RegExp(name, 'i'), name))));

module.exports = language({
  name: 'am',
  keywords: [],
  rules: {
    program: $ => optional(choice($.code, $.configuration)),
    configuration: $ => seq(
      T.openAngle, optional(field('code', $.code)), ',', optional(field('stack', $.stack)), ',', field('store', $.store),
      optional(seq(',', field('environment', $.store))), T.closeAngle,
    ),

    code: $ => choice(repeat1(seq(choice($._instruction, $._empty), optional(':'))), $._list),
    // Code may also be a Haskell list, such as `[Push 1, Tru]`.
    _list: $ => seq('[', optional(separated(choice($._instruction, alias($.clipped, $.plain)))), ']'),
    clipped: _ => field('name', choice(alias(/tru/i, 'TRUE'), alias(/fals/i, 'FALSE'), alias(/equ/i, 'EQ'))),
    list: $ => $._list,
    _empty: _ => choice('ε', 'eps'),
    _instruction: $ => choice($.plain, $.push, $.named, $.nested, $.closure, $.write),
    plain: _ => mnemonic(
      'ADD', 'MULT', 'SUB', 'DIV', 'MOD', 'TRUE', 'FALSE', 'EQ', 'LE', 'AND', 'NEG', 'NOOP',
      'SWAP', 'UNIT', 'POP', 'UNBIND', 'APPLY', 'TAILAPPLY', 'RETURN', 'NEW', 'DEREF', 'ASSIGN',
      'PAIR', 'FST', 'SND', 'NIL', 'CONS', 'HD', 'TL', 'ISEMPTY', 'NOTHING', 'JUST', 'ENDTRY', 'RAISE', 'PRINT', 'READ',
      'ABORT', 'ASSERT', 'WRITELN',
    ),
    push: $ => seq(mnemonic('PUSH'), repeat(T.minus), choice($.number, seq('(', $.integer, ')'))),
    named: $ => seq(mnemonic('FETCH', 'STORE', 'ACCESS', 'BIND', 'LOC'), optional(T.minus), choice($.identifier, $.string)),
    write: $ => seq(mnemonic('WRITE'), optional(seq(optional(T.minus), $.string))),
    string,
    nested: $ => seq(
      mnemonic('BRANCH', 'LOOP', 'MATCH', 'MAYBE', 'TRY'),
      choice(
        seq('(', optional(field('first', $.code)), ',', optional(field('second', $.code)), ')'),
        seq(field('first', alias($.list, $.code)), field('second', alias($.list, $.code))),
      ),
    ),
    closure: $ => choice(
      seq(mnemonic('CLOSURE'), '(', $._function, ')'),
      seq(mnemonic('REC'), '(', field('function', $.identifier), ',', $._function, ')'),
    ),
    _function: $ => seq(field('parameter', $.identifier), ',', optional(field('body', $.code))),

    stack: $ => separated(choice($._value, $._empty), ':'),
    store: $ => store($.entry),
    entry: $ => entry($.identifier, $._data),
    _value: $ => choice(
      $.integer, $.true, $.false, $.unit, $.identifier, alias(choice('just', 'handler'), $.identifier), $.suspension,
      $.pair, seq('(', $._data, ')'),
    ),
    _data: $ => choice($._value, $.just, $.cons),
    pair: $ => seq('(', $._data, ',', $._data, ')'),
    just: $ => seq('just', $._value),
    cons: $ => seq(choice($._value, $.just), repeat1(seq('::', choice($._value, $.just)))),
    integer: $ => seq(optional(T.minus), $.number),
    true: _ => choice('tt', 'true', 'True'),
    false: _ => choice('ff', 'false', 'False'),
    unit: _ => 'skip',
    suspension: $ => seq(
      choice(
        seq('closure', '(', $._function),
        seq('rec', '(', field('function', $.identifier), ',', $._function),
        seq(field('keyword', choice('return', 'handler')), '(', optional(field('body', $.code))),
      ),
      ',', field('environment', $.store), ')',
    ),
  },
});
