// Decides what a word of WHILE is, where the next token alone does not tell the parser. There are three questions:
//
// - Is a coursework word a name? `read` is a name in `read := 1`, and a keyword in `read x`.
// - Does a `while` start a loop, or close a `do`? It closes a `do` if no `do` follows its own test.
// - Does an `end` close a block, or the body of a loop or an `if`?
//
// When the scanner returns false, tree-sitter reads the word in the usual way: as a keyword where the grammar allows
// that keyword, and otherwise as a name.
#include "../../../common/look_ahead.h"
#include "tree_sitter/alloc.h"

// These are the `externals` of grammar.js, in the same order.
enum { START = NESTED_COMMENT + 1, ASSIGNED_WORD, OPERAND_WORD, CLOSING_WHILE, END_OF_BODY, END_OF_LOOP, END_OF_IF };

// The coursework's words. A new keyword belongs in one of these two lists, so that it can still be a name.
#define STARTS_STATEMENT "repeat for abort assert read write writeln print try protect call var proc program"
#define CONTINUES_STATEMENT "until to before catch par is endwhile endif endfor"

#define RESERVED "if then else fi while do done od skip begin end or and"
#define ASSIGNS ":= ≔ ↦ |-> ⟼"
#define COMPARISONS "= == ≠ != <> < <= ≤ ⩽ > >= ≥ ⩾"
// A minus is not in this list, because `write -1` is a statement. Neither is `or`, which also joins statements.
#define INFIXES COMPARISONS " + * × ⋆ ∗ · / ÷ % div mod ^ and ∧ && & /\\ ∨ \\/"
#define PREFIXES "- -- − – ! ~ ¬"
// A name or an expression follows each of these.
#define BEFORE_OPERAND                                                                                   \
  "if while for assert read write writeln print call var proc program until to forall exists not [ , ∀ ∃ " \
  INFIXES " " PREFIXES " " ASSIGNS

// Whether the rest of the braces holds a comparison and no statement. That makes `{write - 1 = 0}` an assertion.
static bool is_rest_of_assertion(Ahead *ahead) {
  bool compares = false;
  while (!is_at_end(ahead) && !is(ahead, "{ }")) {
    if (is(ahead, "; " ASSIGNS)) return false;
    compares |= is(ahead, COMPARISONS);
    bool after_writeln = is(ahead, "writeln");
    next(ahead);
    // No assertion has these two words in a row. Stopping here keeps a long run of them from taking quadratic time.
    if (after_writeln && is(ahead, STARTS_STATEMENT)) return false;
  }
  return compares;
}

// Whether the coursework word that was just read is a name, in a place where a statement may start. After `{` or
// `writeln`, an expression may start there too.
static bool scan_name(Ahead *ahead, const bool *valid) {
  bool may_start_assertion = valid[OPERAND_WORD] && is(ahead, STARTS_STATEMENT);
  do next(ahead);
  while (is(ahead, ")"));
  ahead->lexer->result_symbol = valid[OPERAND_WORD] && !is(ahead, ASSIGNS) ? OPERAND_WORD : ASSIGNED_WORD;
  return is(ahead, ASSIGNS " " INFIXES) || (may_start_assertion && is(ahead, PREFIXES) && is_rest_of_assertion(ahead));
}

// Moves past one operand of a test, with its prefixes and parentheses. Returns false if a statement starts here.
static bool skip_operand(Ahead *ahead, int *depth, bool after_or) {
  for (; is(ahead, "( not " PREFIXES); next(ahead)) {
    *depth += is(ahead, "(");
    after_or &= is(ahead, "(");
  }
  if (!ahead->is_word || is(ahead, RESERVED)) return false;
  bool may_be_statement = after_or && is(ahead, STARTS_STATEMENT);
  for (next(ahead); is(ahead, ")"); next(ahead)) --*depth;
  return !may_be_statement || is(ahead, INFIXES);
}

// Whether a test, any annotations and then `do` follow the `while`.
static bool has_do(Ahead *ahead) {
  int depth = 0;
  do {
    bool after_or = is(ahead, "or");
    next(ahead);
    if (!skip_operand(ahead, &depth, after_or) || depth < 0) return false;
  } while (is(ahead, "or || <- " INFIXES " " PREFIXES));
  for (; is(ahead, "{ [") || depth > 0; next(ahead)) {
    if (is_at_end(ahead) || is(ahead, "; while")) return false;
    depth += is(ahead, "{ [") - is(ahead, "} ]");
  }
  return is(ahead, "do");
}

// Reads on from an `end`. Returns END_OF_IF for `end if`, END_OF_LOOP for `end while` and `end for`, and otherwise
// END_OF_BODY. In `end if x < 1 then …` the `if` starts the next statement, so it is not part of the closer.
static int kind_of_end(Ahead *ahead) {
  next(ahead);
  if (!is(ahead, "if while for")) return END_OF_BODY;
  int closer = is(ahead, "if") ? END_OF_IF : END_OF_LOOP;
  bool is_for = is(ahead, "for");
  do next(ahead);
  while (is(ahead, "("));
  if (!ahead->is_word || is(ahead, RESERVED)) return is(ahead, PREFIXES) ? END_OF_BODY : closer;
  next(ahead);
  return is(ahead, ASSIGNS) && !is_for ? closer : END_OF_BODY;
}

// Moves past `program p is`, which may have an `end` of its own. Returns whether the text starts like that.
static bool skip_opening(Ahead *ahead) {
  if (!is(ahead, "program")) return false;
  next(ahead);
  if (!ahead->is_word) return false;
  next(ahead);
  if (is(ahead, "(")) {
    while (!is_at_end(ahead) && !is(ahead, ")")) next(ahead);
    next(ahead);
  }
  return is(ahead, "is");
}

// Whether the whole text has more `end`s than its blocks need. If so, `end` also closes its loops and `if`s.
static bool has_spare_ends(TSLexer *lexer) {
  Ahead ahead = {lexer};
  next(&ahead);
  long spare = skip_opening(&ahead) ? -1 : 0;
  // A `<` at the very start opens a configuration.
  if (is(&ahead, "<")) next(&ahead);
  for (Ahead previous = {lexer}; !is_at_end(&ahead);) {
    bool may_protect = is(&ahead, "protect") && !is(&previous, BEFORE_OPERAND);
    if (!is(&ahead, "(")) previous = ahead;
    if (is(&ahead, "end")) {
      spare += kind_of_end(&ahead) == END_OF_BODY;
      continue;
    }
    spare -= is(&ahead, "begin");
    next(&ahead);
    // `protect` is a keyword only if a statement follows it.
    spare -= may_protect && (ahead.is_word ? !is(&ahead, INFIXES) : is(&ahead, "( { ["));
  }
  return spare > 0;
}

// The state is one flag: whether `end` closes loops and `if`s in this text.
bool tree_sitter_while_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid) {
  bool *end_closes_bodies = state;
  // Every token is valid while tree-sitter recovers from an error, and only then are these two valid together.
  if (valid[START] && valid[CLOSING_WHILE]) return scan_nested_comment(lexer, valid);
  if (valid[START]) {
    lexer->mark_end(lexer);
    lexer->result_symbol = START;
    *end_closes_bodies = has_spare_ends(lexer);
    return true;
  }
  skip_spaces(lexer);
  if (!is_in_word(lexer->lookahead)) return scan_nested_comment(lexer, valid);
  Ahead ahead = read_word(lexer);
  if (is(&ahead, "while")) {
    lexer->result_symbol = CLOSING_WHILE;
    return valid[CLOSING_WHILE] && !has_do(&ahead);
  }
  if (is(&ahead, "end")) {
    int kind = kind_of_end(&ahead);
    lexer->result_symbol = kind;
    return valid[kind] && (kind != END_OF_BODY || *end_closes_bodies);
  }
  return valid[ASSIGNED_WORD] && is(&ahead, STARTS_STATEMENT " " CONTINUES_STATEMENT) && scan_name(&ahead, valid);
}

void *tree_sitter_while_external_scanner_create(void) { return ts_calloc(1, sizeof(bool)); }

void tree_sitter_while_external_scanner_destroy(void *state) { ts_free(state); }

unsigned tree_sitter_while_external_scanner_serialize(void *state, char *buffer) {
  buffer[0] = *(bool *)state;
  return 1;
}

void tree_sitter_while_external_scanner_deserialize(void *state, const char *buffer, unsigned length) {
  *(bool *)state = length > 0 && buffer[0];
}
