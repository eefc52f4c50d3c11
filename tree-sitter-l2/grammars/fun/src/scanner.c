#include "../../../common/lambda.h"

DEFINE_SCANNER(fun, scan_lambda)
