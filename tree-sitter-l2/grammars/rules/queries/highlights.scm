(comment) @comment
(keyword) @keyword
(letters) @type
(class) @type.builtin
(mark_name) @attribute
(line) @punctuation.delimiter
(bar (text) @function)
(judgement (text) @type)
(property (text) @function)
(quotation) @string
