/* One work-item computes LANES points side by side: 1 on a GPU, a vector register or two on a CPU.
 * Branches become masks. A lane that is finished must stay untouched, so that no result depends on
 * its neighbours. */

/* Files that say `scalar` for a plain number compile in single precision too. There, a bound on
 * rounding or on the range takes the second value of OR_SINGLE(). */
#if SINGLE
#define SCALAR float
#define BITS int
#define OR_SINGLE(in_double, in_single) (in_single)
#else
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define SCALAR double
#define BITS long
#define OR_SINGLE(in_double, in_single) (in_double)
#endif

#ifndef INLINE
#define INLINE static inline __attribute__((always_inline))
#endif
#define APART static __attribute__((noinline))
/* On a GPU, a call frees the registers of all that the function does not touch. */
#if LANES == 1
#define APART_ON_GPU APART
#else
#define APART_ON_GPU INLINE
#endif
#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)

/* Unrolled, the tables that describe a model fold into straight code. Large models keep loops. */
#if UNROLLED && defined(__clang__)
/* A plain "unroll" would half unroll a loop of unknown length, before inlining reveals the length.
 */
#define UNROLL _Pragma("clang loop unroll(full)")
#elif UNROLLED
#define UNROLL _Pragma("unroll")
#else
#define UNROLL
#endif

#define UNROLL_SHORT _Pragma("unroll") /* for a few turns, whatever the model */

typedef SCALAR scalar;
typedef PASTE(SCALAR, 4) scalar4;
typedef PASTE(SCALAR, 8) scalar8;
typedef PASTE(SCALAR, 16) scalar16;

#if LANES == 1
#define IN_LANES(name) name
#else
#define IN_LANES(name) PASTE(name, LANES)
#endif

typedef IN_LANES(SCALAR) real;
typedef IN_LANES(BITS) mask;
#define as_real IN_LANES(PASTE(as_, SCALAR))
#define as_mask IN_LANES(PASTE(as_, BITS))

#if LANES == 1
#define load_lanes(from) (*(from))
#define store_lanes(value, to) (*(to) = (value))
#define store_status(value, to) (*(to) = (uchar)(value))
#define any_lane(condition) ((condition) != 0)
#else
#define load_lanes(from) PASTE(vload, LANES)(0, from)
#define store_lanes(value, to) PASTE(vstore, LANES)(value, 0, to)
#define store_status(value, to) PASTE(vstore, LANES)(PASTE(convert_uchar, LANES)(value), 0, to)
#define any_lane(condition) any(condition)
#endif

/* A lane of a real, which OpenCL gives no subscript. */
#define LANE(value, lane) (((scalar *)&(value))[lane])

#define NO_LANES ((mask)0)
#define ALL_LANES (!NO_LANES)
#define REAL(number) ((real)(scalar)(number))
#define NOT_A_NUMBER REAL(NAN)
#define ENDLESS REAL(INFINITY)

/* Below this a number is as good as zero, and still far from the slow subnormal range. */
#define TINY OR_SINGLE(1e-290, 1e-30)
#define VANISHED OR_SINGLE(1e-250, 1e-28) /* a state this small has no digits to rely on */

#define PI 3.14159265358979323846
#define LN2 0.69314718055994530942

INLINE real abs_of(real x) {
    return as_real(as_mask(x) & OR_SINGLE(0x7FFFFFFFFFFFFFFFL, 0x7FFFFFFF));
}

/* These two give `b` if either is NaN. */
INLINE real min_of(real a, real b) {
    return a < b ? a : b;
}

INLINE real max_of(real a, real b) {
    return a > b ? a : b;
}

INLINE real clamp_of(real x, real low, real high) {
    return min_of(high, max_of(low, x));
}

INLINE mask is_number(real x) {
    return abs_of(x) < ENDLESS;
}

/* Statuses are kept as reals, which masks can select. The first failure stays. */
INLINE mask is_ok(real status) {
    return status == REAL(STATUS_OK);
}

INLINE void fail_where(real *status, mask failed, int reason) {
    *status = failed & is_ok(*status) ? REAL(reason) : *status;
}
