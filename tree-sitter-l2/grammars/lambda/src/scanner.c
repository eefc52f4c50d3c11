#include "../../../common/lambda.h"

DEFINE_SCANNER(lambda, scan_lambda)
