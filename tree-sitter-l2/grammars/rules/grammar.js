// A rule file, line by line. Every text parses: what a line says depends on the grammar that the file declares.
const opening = (...words) => token(prec(1, new RegExp(`(${words.join('|')})[ \\t]`)));

module.exports = grammar({
  name: 'rules',
  extras: _ => [/[ \t\r]/],
  rules: {
    file: $ => seq(repeat(seq(optional($._line), '\n')), optional($._line)),
    _line: $ => choice(
      $.comment, $.directive, $.sort, $.more_forms, $.judgement, $.setting, $.bar, $.sentence, $.property, $.clause, $.text,
    ),
    comment: _ => /#[^\n]*/,
    directive: $ => seq(alias(opening('language', 'extends', 'without'), $.keyword), optional($.text)),

    sort: $ => seq($.letters, optional($.forms), repeat($.mark)),
    letters: _ => /[^\s#"|:][^\n":]*(<:[^\n":]*)?::=/,
    more_forms: $ => seq('|', optional($.forms), repeat($.mark)),
    forms: $ => repeat1(choice($.class, $._chunk)),
    class: _ => token(prec(1, /<(integer|boolean|name|map [^\n@]*)>/)),
    mark: $ => seq($.mark_name, optional($.forms)),
    mark_name: _ => token(prec(1, /@[a-z][a-z][a-z]+/)),
    _chunk: _ => /[^ \t\r\n]+/,

    judgement: $ => seq(alias(opening('judgement', 'judgment'), $.keyword), optional($.text)),
    setting: $ => seq(alias(choice(opening('start', 'final', 'gives'), token(prec(1, 'aside'))), $.keyword), optional($.text)),
    bar: $ => seq($.line, optional($.text)),
    line: _ => token(prec(1, /[-─—][-─—][-─—]+/)),
    sentence: $ => seq($.quotation, optional($.text)),
    // A quotation includes the spaces after it, because otherwise `text` would be the longer match.
    quotation: _ => /["“][^\n]*["”][ \t\r]*/,

    property: $ => seq(alias(opening('property'), $.keyword), optional($.text)),
    clause: $ => seq(alias(opening('given', 'then', 'or'), $.keyword), optional($.text)),

    text: _ => token(prec(-1, /[^ \t\r\n][^\n]*/)),
  },
});
