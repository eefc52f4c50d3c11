[(comment) (nested_comment)] @comment
(number) @number @constant.numeric
(string) @string
[(true) (false) (skip) (abort)] @constant.builtin
["program" "if" "then" "else" "fi" "while" "do" "done" "begin" "end" "∀" "∃"] @keyword
["repeat" "until" "for" "to" "assert" "before" "read" "write" "writeln" "try" "catch" "protect"] @keyword
["var" "proc" "is" "call" (joiner)] @keyword
(binary operator: _ @operator)
[":=" "!" "~" "¬" "→" "⇒" "->>" "↦" "^"] @operator
(assertion ["{" "}" "[" "]"] @type)
