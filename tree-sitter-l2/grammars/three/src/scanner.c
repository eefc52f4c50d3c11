#include "../../../common/scanner.h"

DEFINE_SCANNER(three, scan_nested_comment)
