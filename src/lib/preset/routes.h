/* Which input goes through which channel of a measured mask, to which output. */
#ifndef RB_PRESET_ROUTES_H
#define RB_PRESET_ROUTES_H

#include "preset/node.h"

/* Each gives reader->stage its routes, for a mask of so many channels and for reader->inputs. */
bool rb_read_routes(const rb_reader *reader, const rb_node *routes, size_t channels);
bool rb_route_as_hesuvi(const rb_reader *reader, const rb_node *layout, size_t channels);

#endif
