#include "kernels/space/space.h"

const sw_rule *sw_face_rule(const sw_space *space, sw_index face) {
  const sw_side *sides = space->mesh->faces[face].sides;
  int points = space->cells[sides[0].cell].points;
  if (sides[1].cell != SW_NONE && space->cells[sides[1].cell].points > points)
    points = space->cells[sides[1].cell].points;
  return &space->rules[space->mesh->side_maps[sides[0].map].face_shape][points];
}

bool sw_face_turn(const sw_space *space, sw_index face, double *matrix) {
  int m = sw_face_components(space, face);
  int32_t rotation = space->mesh->faces[face].rotation;
  bool turns = sw_field_turns(space, space->mesh->faces[face].sides[0].cell) && rotation != SW_NONE;
  for (int a = 0; a < m; a++)
    for (int b = 0; b < m; b++)
      matrix[a * m + b] = turns ? space->mesh->rotations[rotation][a][b] : a == b;
  return turns;
}
