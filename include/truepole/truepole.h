/* truepole: the damped exponentials of a signal, and how many of their digits are true. */
#ifndef TRUEPOLE_TRUEPOLE_H
#define TRUEPOLE_TRUEPOLE_H

#include <truepole/acquisition.h>
#include <truepole/amares.h>
#include <truepole/array.h>
#include <truepole/auto.h>
#include <truepole/basis.h>
#include <truepole/bound.h>
#include <truepole/cadzow.h>
#include <truepole/capon.h>
#include <truepole/cca.h>
#include <truepole/coils.h>
#include <truepole/context.h>
#include <truepole/diagnostics.h>
#include <truepole/extrapolate.h>
#include <truepole/hsvd.h>
#include <truepole/htls.h>
#include <truepole/io.h>
#include <truepole/likelihood.h>
#include <truepole/limits.h>
#include <truepole/lines.h>
#include <truepole/lpsvd.h>
#include <truepole/mdl.h>
#include <truepole/method.h>
#include <truepole/options.h>
#include <truepole/pade.h>
#include <truepole/prior.h>
#include <truepole/process.h>
#include <truepole/refine.h>
#include <truepole/result.h>
#include <truepole/roots.h>
#include <truepole/signal.h>
#include <truepole/spectrum.h>
#include <truepole/status.h>
#include <truepole/svd.h>
#include <truepole/synth.h>

#endif
