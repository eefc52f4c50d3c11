#include "../../../common/scanner.h"

DEFINE_SCANNER(three)
