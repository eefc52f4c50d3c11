#include "../../../common/scanner.h"

DEFINE_SCANNER(am, scan_nested_comment)
