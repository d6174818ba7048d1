/* How many cells the layer beyond the open sides needs, and how wide they are. */
#ifndef SW_SOLVER_ACCURACY_LAYER_SIZE_H
#define SW_SOLVER_ACCURACY_LAYER_SIZE_H

#include "solver/accuracy/content.h"

/* What a layer of this kind and degree usually takes, for the error that the model asks for. */
int sw_usual_layer_cells(const sw_model *model, const sw_open_layer *layer, int degree);

/* The lowest degree at which such a layer can keep to that error; or else the highest. */
int sw_least_layer_degree(const sw_model *model, const sw_open_layer *layer);

/* Collective. Fills in model->layer, and what model->open_sides leaves out, for a problem whose
 * mesh has none yet. */
bool sw_size_layer(sw_model *model, const sw_problem *problem, const sw_observer *observer,
                   sw_error *error);

#endif
