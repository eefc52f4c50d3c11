#include "../../../common/scanner.h"

DEFINE_SCANNER(fun)
