/* For programs that were written for OpenLoops. */
#include <bornite_olp.h>
