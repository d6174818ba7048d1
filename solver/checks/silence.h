/* Sources that give a run less than their wavelets hold: those that begin before t = 0, and those
 * that never act. */
#ifndef SW_SOLVER_CHECKS_SILENCE_H
#define SW_SOLVER_CHECKS_SILENCE_H

#include "kernels/model/model.h"

/* Not collective. `duration` is the time in which sources should act, or 0 if that is open. */
void sw_warn_of_lost_signals(const sw_model *model, double step, double duration,
                             const sw_observer *observer);

#endif
