/* Products c = a*b of many pairs of matrices, each stored column by column. The host pads their
 * sizes to multiples of 8. A work-item computes 8 rows of 4 columns. */
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

kernel void solve(global const double *a, global const double *b, global double *c, uint rows,
                  uint columns, uint items) {
    size_t item = get_global_id(0), across = columns / 4, down = rows / 8;
    if (item >= items)
        return;
    size_t column = item % across * 4, row = item / across % down * 8,
           matrix = item / (across * down);
    a += matrix * rows * rows + row;
    b += (matrix * columns + column) * rows;
    c += (matrix * columns + column) * rows + row;
    double8 first = 0, second = 0, third = 0, fourth = 0;
    for (size_t k = 0; k < rows; k++) {
        double8 part = vload8(0, a + k * rows);
        first += part * b[k];
        second += part * b[rows + k];
        third += part * b[2 * rows + k];
        fourth += part * b[3 * rows + k];
    }
    vstore8(first, 0, c);
    vstore8(second, 0, c + rows);
    vstore8(third, 0, c + 2 * rows);
    vstore8(fourth, 0, c + 3 * rows);
}
