/* The parts of a case, each read from its node into reader->spec. */
#ifndef SW_IO_CASE_SECTIONS_H
#define SW_IO_CASE_SECTIONS_H

#include "io/case/material.h"
#include "io/case/reader.h"
#include "io/grid/grid.h"

void sw_read_mesh(sw_reader *reader, sw_node *node);
void sw_read_materials(sw_reader *reader, sw_node *node);
void sw_read_boundaries(sw_reader *reader, sw_node *node);
void sw_read_open(sw_reader *reader, sw_node *root); /* after the boundaries */
void sw_read_sponge(sw_reader *reader, sw_node *node);
void sw_read_points(sw_reader *reader, sw_node *root); /* sources and receivers, or shots */
sw_wavelet sw_read_wavelet(sw_reader *reader, sw_node *node);
void sw_read_incident(sw_reader *reader, sw_node *node); /* after the boundaries */
void sw_read_accuracy(sw_reader *reader, sw_node *node); /* before the mesh */
void sw_read_degree(sw_reader *reader, sw_node *node);
void sw_read_penalty(sw_reader *reader, sw_node *node);
void sw_read_sampling(sw_reader *reader, sw_node *root);
void sw_read_flux(sw_reader *reader, sw_node *node); /* of `penalty`, after `time` */
void sw_read_time(sw_reader *reader, sw_node *node);
void sw_read_output(sw_reader *reader, sw_node *node); /* after the points */
void sw_read_power(sw_reader *reader, sw_node *node);

void sw_read_fluids(sw_reader *reader, sw_node *root);      /* after `time` */
void sw_read_attenuation(sw_reader *reader, sw_node *root); /* after `time` */
const sw_wall *sw_read_wall(sw_reader *reader, sw_node *entry);

sw_property sw_read_property(sw_reader *reader, sw_node *node);
const sw_grid *sw_read_grid(sw_reader *reader, sw_node *node);

/* Changes the tree as "KEY.PATH=YAML_VALUE" says, before it is read. */
void sw_apply_override(sw_reader *reader, const char *override);

#endif
