#include "../../../common/scanner.h"

DEFINE_SCANNER(l2, scan_nested_comment)
