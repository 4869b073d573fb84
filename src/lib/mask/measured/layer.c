#include "mask/measured/layer.h"

#include "base/numbers.h"
#include "mask/designed/delay.h"

#include <stdlib.h>

void rb_arrivals_free(rb_arrivals *arrivals)
{
    if (arrivals)
        rb_space_free(arrivals->space);
    free(arrivals);
}

void rb_layer_release(rb_layer *layer)
{
    rb_bank_free(layer->bank);
    rb_space_free(layer->space);
    rb_arrivals_free(layer->arrivals);
    *layer = (rb_layer){0};
}

size_t rb_layer_taps(const rb_layer *layer)
{
    const rb_arrivals *arrivals = layer->arrivals;
    return layer->bank->taps +
           (arrivals ? (size_t)arrivals->latest + RB_DELAY_WIDTH - 1 - RB_DELAY_CENTRE : 0);
}

size_t rb_layer_bytes(const rb_layer *layer)
{
    const rb_bank *bank = layer->bank;
    return rb_bank_bytes(bank) + (layer->space ? layer->space->bytes : 0) +
           (layer->arrivals ? bank->columns * bank->channels * sizeof(double) : 0);
}

static void add_delayed(const rb_bank *bank, size_t column, size_t channel, float weight,
                        double delay, float *taps)
{
    double steps = (delay - floor(delay)) * RB_ARRIVAL_STEPS, step = floor(steps);
    float early[RB_DELAY_WIDTH], late[RB_DELAY_WIDTH];
    rb_delay_taps(step / RB_ARRIVAL_STEPS, weight * (1 + step - steps), early);
    rb_delay_taps((step + 1) / RB_ARRIVAL_STEPS, weight * (steps - step), late);
    taps += (size_t)delay - RB_DELAY_CENTRE;
    for (size_t k = 0; k < RB_DELAY_WIDTH; k++)
        rb_bank_add(bank, column, channel, 0, bank->taps, early[k] + late[k], taps + k);
}

void rb_layer_add_column(const rb_layer *layer, size_t column, size_t channel, float weight,
                         float *taps)
{
    const rb_bank *bank = layer->bank;
    if (layer->arrivals)
        add_delayed(bank, column, channel, weight,
                    layer->arrivals->delay[column * bank->channels + channel], taps);
    else
        rb_bank_add(bank, bank->columns > 1 ? column : 0, channel, 0, bank->taps, weight, taps);
}

static double delay_at(const rb_arrivals *arrivals, size_t source, size_t channel,
                       const double *point)
{
    rb_cell cell = {0};
    arrivals->space->find(arrivals->space, source, point, &cell);
    double delay = 0;
    for (size_t i = 0; i < cell.count; i++)
        delay += cell.weight[i] * arrivals->delay[cell.column[i] * arrivals->channels + channel];
    return rb_clamp(delay, arrivals->earliest, arrivals->latest);
}

void rb_layer_add_mask(const rb_layer *layer, size_t source, size_t channel, const double *point,
                       float *taps)
{
    const rb_bank *bank = layer->bank;
    rb_cell cell = {.count = 1, .weight = {1}};
    if (layer->space)
        layer->space->find(layer->space, source, point, &cell);
    channel += source * layer->source_step;
    double delay = layer->arrivals ? delay_at(layer->arrivals, source, channel, point) : 0;
    for (size_t i = 0; i < cell.count; i++) {
        if (layer->arrivals)
            add_delayed(bank, cell.column[i], channel, (float)cell.weight[i], delay, taps);
        else
            rb_bank_add(bank, cell.column[i], channel, 0, bank->taps, (float)cell.weight[i], taps);
    }
}
