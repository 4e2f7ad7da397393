#include "request.h"

#include "console.h"

static floqscan_code apply(floqscan *session, GivenFlag flag) {
    switch (flag.id) {
    case FLAG_SET:
        return floqscan_set(session, flag.value);
    case FLAG_VARY:
        return floqscan_vary(session, flag.value);
    case FLAG_COMPUTE:
        return floqscan_compute(session, flag.value);
    case FLAG_TOL:
    case FLAG_DEVICE:
    case FLAG_PRECISION:
    case FLAG_SAMPLES:
    case FLAG_SEED:
    case FLAG_SHARD:
        return floqscan_option(session, flag_option(flag.id), flag.value);
    default:
        return FLOQSCAN_DONE;
    }
}

floqscan_code request_load(floqscan *session, const Arguments *arguments) {
    floqscan_code code = floqscan_load(session, arguments->operands[0]);
    for (int i = 0; code == FLOQSCAN_DONE && i < arguments->given_count; i++)
        code = apply(session, arguments->given[i]);
    return explained(session, code);
}
