#include "../../../common/scanner.h"

DEFINE_SCANNER(l2)
