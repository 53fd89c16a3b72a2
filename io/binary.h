/* Numbers in binary files, in either byte order and at any alignment. */
#ifndef TP_IO_BINARY_H
#define TP_IO_BINARY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    TP_INT8,
    TP_INT16,
    TP_INT32,
    TP_INT64,
    TP_UINT8,
    TP_UINT16,
    TP_UINT32,
    TP_UINT64,
    TP_FLOAT32,
    TP_FLOAT64,
    TP_VAX_FLOAT
} tp_scalar;

#define TP_HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

size_t tp_scalar_size(tp_scalar type);
double tp_load(const unsigned char *at, tp_scalar type, bool big_endian);

#endif
