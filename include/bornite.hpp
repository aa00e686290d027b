// bornite for C++17: owning handles, checked array sizes and exceptions over bornite.h, whose
// comments define each quantity. Legs count from 0. Arrays are flat, in the order of their stated
// indices, and n is the number of legs.
//
// A call named *_batch takes any number of points, one after the other, fills the caller's arrays
// and allocates nothing. An empty alpha_s stands for the model's value. If a point is bad, its
// outputs are NaN, the other points are computed, and then the call throws BORNITE_BAD_POINT.

#ifndef BORNITE_HPP
#define BORNITE_HPP

#include "bornite/channels.hpp"
#include "bornite/counterterms.hpp"
#include "bornite/dipoles.hpp"
#include "bornite/model.hpp"
#include "bornite/process.hpp"
#include "bornite/support.hpp"

#endif
