/* What plans and result files must agree on, though neither knows the other. */
#pragma once

enum { MOST_FACTORS = 1024 };

enum { PART_RE, PART_IM, PART_LOG_ABS, COMPLEX_PARTS }; /* of a complex number */
