/* The memory that a run will take, known before it is allocated. All functions are collective. */
#ifndef SW_SOLVER_CHECKS_BUDGET_H
#define SW_SOLVER_CHECKS_BUDGET_H

#include "solver/problem/problem.h"

/* The least that stepping adds on this rank, before there is a mesh; 0 if there is no telling. */
double sw_least_bytes_of_model(const sw_model *model, const sw_comm *comm);

/* The same once there is a mesh. */
double sw_least_bytes_of_mesh(const sw_model *model, const sw_mesh *mesh);

/* About what stepping adds on this rank. */
double sw_stepping_bytes(const sw_problem *problem);

/* Fails with SW_SYSTEM unless each rank can have its further `bytes`. */
bool sw_check_memory(const sw_model *model, double bytes, const sw_comm *comm, sw_error *error);

/* Such as "340 MB". */
sw_short_text sw_bytes_text(double bytes);

#endif
