/* truepole: the damped exponentials of a signal, and how many of their digits are true. */
#ifndef TRUEPOLE_TRUEPOLE_H
#define TRUEPOLE_TRUEPOLE_H

#include <truepole/bound.h>
#include <truepole/hsvd.h>
#include <truepole/io.h>
#include <truepole/limits.h>
#include <truepole/method.h>
#include <truepole/pade.h>
#include <truepole/roots.h>
#include <truepole/svd.h>
#include <truepole/synth.h>

#endif
