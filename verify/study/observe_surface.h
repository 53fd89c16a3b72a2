/* The measure "surface". */
#ifndef TP_VERIFY_STUDY_OBSERVE_SURFACE_H
#define TP_VERIFY_STUDY_OBSERVE_SURFACE_H

#include "verify/study/cell.h"
#include "verify/study/record.h"

/* What a surface shows of the true lines. The result may be NULL, or no surface. */
void tp_observe_surface(const tp_cell *cell, const tp_result *result, tp_record *record);

#endif
