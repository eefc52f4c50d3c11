[(comment) (nested_comment)] @comment
(number) @number @constant.numeric
[(true) (false) (skip)] @constant.builtin
["program" "if" "then" "else" "fi" "while" "do" "done" "begin" "end" "∀" "∃"] @keyword
(binary operator: _ @operator)
[":=" "!" "¬" "→" "⇒" "↦" "^"] @operator
(assertion ["{" "}"] @type)
