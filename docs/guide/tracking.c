/* The sender and the receiver of a code from aoi_dit.fit_tracking_code, in C99 or C++11.
 *
 * They give the same words and estimates as the Python ends, and allocate nothing.
 * `python to_c.py code.json > code.h` turns a saved code into its parameters.
 *
 *     #include "tracking.c"
 *     static const tracking_code code =
 *     #include "code.h"
 *     ;
 *     tracking_state state = tracking_start(&code);    Each end has its own.
 *
 *     word = tracking_send(&code, &state, tracking_whole(&code, reading));
 *
 *     tracking_receive(&code, &state, word);    Or TRACKING_LOST in place of the word.
 *     shown = tracking_real(&code, tracking_estimate(&code, &state, 0));
 *     age = tracking_age(&code, &state);
 *
 * The first half is the predictor. The second is the guard, which sends frames in its place
 * while the readings are far or missing. A code in format version 1 has no guard.
 *
 * Only tracking_whole and tracking_real use floating point. Where a double has fewer than
 * 64 bits they round a little differently from Python, but the two ends still agree.
 *
 * Part of aoi_dit, under its BSD 3-Clause licence.
 */
#include <math.h>
#include <stdint.h>
#include <string.h>

#define TRACKING_LOST (-1)         /* In place of a word. */
#define TRACKING_MISSING INT32_MIN /* In place of a reading. */

#define TRACKING_MAX_VALUE INT32_C(1073741823)
#define TRACKING_MAX_SCALE (INT32_C(23) << 16)
enum {
    TRACKING_TAPS = 8,
    TRACKING_FEATURES = 12,
    TRACKING_SIGNS = 3,
    TRACKING_SLOTS = 64,
    TRACKING_PATIENCE = 12,
    TRACKING_PAYLOAD = 21, /* Digits: a 1, the sign, 4 of exponent, 15 of fraction. */
    TRACKING_SENT = 15,    /* At least so many of them are sent. */
    TRACKING_ROUGH = 9     /* These are enough to show. */
};

/* The fields of the saved code, and the lengths of its "levels" and "forecasts". */
typedef struct {
    double centre;
    int32_t period, season, slack, reach, first_scale, limits[2];
    int32_t levels[64];
    int32_t prediction[TRACKING_FEATURES], forecasts[4][TRACKING_FEATURES];
    int16_t growth[32], sign_growth[TRACKING_SIGNS], run_growth;
    int16_t exponent, retention, baseline_gain, season_gain;
    int16_t words, rows;
    int16_t digits; /* In a word, or 0 in version 1, which lacks the next fields too. */
    int32_t lag, bounds[2], leap, fill[TRACKING_FEATURES];
} tracking_code;

typedef struct {
    int32_t clock;    /* The place of the next sample in the season. */
    int32_t baseline; /* A slow mean of the rebuilt samples. */
    int32_t scale;    /* The logarithm of the step. 65536 doubles it. */
    int32_t history[TRACKING_TAPS];  /* The last rebuilt samples, newest first. */
    int32_t profile[TRACKING_SLOTS]; /* A slow mean for each slot of the season. */
    int8_t signs[TRACKING_SIGNS];    /* Of the last words, newest first. */
    int8_t run;                      /* The outermost words in a row, of one sign. */

    int32_t idle;    /* The words since the last that brought a reading, or -1 at first. */
    int32_t held;    /* What is shown during frames. */
    int32_t heard;   /* The digits of the payload that have come without a gap. */
    int32_t payload; /* The sender's: the one that it is sending, or 0 for "missing". */
    int16_t recent;  /* The digits of the last words, back to a lost one. */
    int8_t place;    /* Of the next word, in the loop of a payload and a marker, or -1. */
    int8_t known;    /* The number of digits heard, or -1 if the marker was not whole. */
    int8_t urge;     /* The sender's: it grows while the readings are far or missing. */
} tracking_state;

static int32_t tracking_clamp(int64_t value, int32_t low, int32_t high)
{
    return (int32_t)(value < low ? low : value > high ? high : value);
}

static int32_t tracking_saturate(int64_t value)
{
    return tracking_clamp(value, -TRACKING_MAX_VALUE, TRACKING_MAX_VALUE);
}

/* Divide by 2^bits, and round halves up. C leaves the shift of a negative number open. */
static int64_t tracking_shift(int64_t value, int bits)
{
    value += INT64_C(1) << (bits - 1);
    return value >= 0 ? value >> bits : ~(~value >> bits);
}

static int32_t tracking_slot(const tracking_code *code, int32_t time)
{
    int32_t width = (code->season + TRACKING_SLOTS - 1) / TRACKING_SLOTS;
    return (time % code->season + code->season) % code->season / width;
}

/* Weigh the features, for the sample `ahead` after the next one. */
static int32_t tracking_weigh(const tracking_code *code, const tracking_state *state,
                              const int32_t *weights, int32_t ahead)
{
    int64_t sum = (int64_t)weights[TRACKING_FEATURES - 1] * state->baseline;
    for (int tap = 0; tap < TRACKING_TAPS; tap++)
        sum += weights[tap] * ((int64_t)state->history[tap] - state->baseline);
    for (int back = 0; back < 3; back++) {
        int32_t time = state->clock + (back ? -back * code->period : ahead);
        int64_t seasonal = state->profile[tracking_slot(code, time)];
        sum += weights[TRACKING_TAPS + back] * seasonal;
    }
    return tracking_saturate(tracking_shift(sum, 14));
}

static int32_t tracking_grow(int32_t scale, int32_t growth)
{
    return tracking_clamp(scale + (int64_t)growth * 64, 0, TRACKING_MAX_SCALE);
}

static int32_t tracking_relax(const tracking_code *code, int32_t scale)
{
    return (int32_t)((int64_t)scale * code->retention >> 14);
}

/* The scale for a word of this sign. It grows if the last ones agree. */
static int32_t tracking_signed_scale(const tracking_code *code, const tracking_state *state,
                                     int sign)
{
    int32_t agreement = 0;
    for (int back = 0; back < TRACKING_SIGNS; back++)
        agreement += (int32_t)code->sign_growth[back] * state->signs[back];
    return tracking_grow(state->scale, sign * agreement);
}

/* About 256 * 2^(scale / 65536). A parabola stands in within an octave. */
static int64_t tracking_step(int32_t scale)
{
    int64_t part = (scale >> 8) & 255;
    return (65536 + 168 * part + (88 * part * part >> 8)) << (scale >> 16) >> 8;
}

static int32_t tracking_towards(int32_t mean, int32_t value, int32_t gain)
{
    return (int32_t)(mean + tracking_shift(((int64_t)value - mean) * gain, 14));
}

static void tracking_remember(const tracking_code *code, tracking_state *state,
                              int32_t rebuilt, int sign)
{
    int32_t *seasonal = &state->profile[tracking_slot(code, state->clock)];
    int32_t reach = code->reach;
    int32_t deviation = tracking_clamp(rebuilt - state->baseline, -reach, reach);
    *seasonal = tracking_towards(*seasonal, deviation, code->season_gain);
    state->baseline = tracking_towards(state->baseline, rebuilt, code->baseline_gain);
    for (int tap = TRACKING_TAPS - 1; tap > 0; tap--)
        state->history[tap] = state->history[tap - 1];
    state->history[0] = rebuilt;
    for (int back = TRACKING_SIGNS - 1; back > 0; back--)
        state->signs[back] = state->signs[back - 1];
    state->signs[0] = (int8_t)sign;
}

/* Move the predictor by a word, or by TRACKING_LOST. */
static void tracking_correct(const tracking_code *code, tracking_state *state, int word)
{
    if (word == TRACKING_LOST) {
        state->scale = tracking_relax(code, state->scale);
        state->run = 0;
        const int32_t *fill = code->digits ? code->fill : code->forecasts[0];
        tracking_remember(code, state, tracking_weigh(code, state, fill, 0), 0);
        return;
    }
    int half = code->words / 2;
    int sign = word >= half ? 1 : -1;
    int size = sign > 0 ? word - half : half - 1 - word;
    int32_t scale = tracking_signed_scale(code, state, sign);
    int64_t surprise = tracking_shift(code->levels[word] * tracking_step(scale), 8);
    int32_t predicted = tracking_weigh(code, state, code->prediction, 0);

    if (size < half - 1 || sign == -state->signs[0])
        state->run = 0;
    else if (state->run < TRACKING_PATIENCE)
        state->run++;
    if (state->run == TRACKING_PATIENCE && code->run_growth) {
        int32_t larger = scale > state->scale ? scale : state->scale;
        state->scale = tracking_grow(larger, code->run_growth);
    } else {
        state->scale = tracking_relax(code, tracking_grow(scale, code->growth[size]));
    }
    tracking_remember(code, state, tracking_saturate(predicted + surprise), sign);
}

static int tracking_choose(const tracking_code *code, tracking_state *state, int32_t reading)
{
    int half = code->words / 2;
    if (reading == TRACKING_MISSING) {
        for (int feature = 0; feature < TRACKING_FEATURES; feature++)
            if (code->prediction[feature])
                return state->signs[0] > 0 ? half - 1 : half; /* Mark time. */
        reading = state->history[0]; /* PCM repeats itself. */
    }
    int64_t surprise = reading;
    surprise -= tracking_weigh(code, state, code->prediction, 0);

    int sign = surprise >= 0 ? 1 : -1;
    int64_t step = tracking_step(tracking_signed_scale(code, state, sign));
    int word = sign > 0 ? half : half - 1;
    for (; word + sign >= 0 && word + sign < code->words; word += sign) {
        int64_t pair = (int64_t)code->levels[word] + code->levels[word + sign];
        if (sign * surprise <= sign * tracking_shift(pair * step, 9))
            break;
    }
    return word;
}

/* The guard. First come the sizes of a frame. */

static int tracking_carried(const tracking_code *code) /* The digits in a payload's word. */
{
    return code->digits > 1 ? code->digits - 1 : 1;
}

static int tracking_repeats(const tracking_code *code)
{
    return code->digits > 1 ? 1 : 2;
}

static int tracking_payload_words(const tracking_code *code)
{
    return ((TRACKING_SENT - 1) / tracking_carried(code) + 1) * tracking_repeats(code);
}

static int tracking_marker_words(const tracking_code *code)
{
    return 12 / code->digits;
}

/* The payload's digits before those of the word at this place. */
static int tracking_before(const tracking_code *code, int place)
{
    return place / tracking_repeats(code) * tracking_carried(code);
}

/* The marker has the ends of the inner half of the levels, and then one outer level. */
static int tracking_marker(const tracking_code *code, int place)
{
    int lowest = code->words / 4;
    if (place == tracking_marker_words(code) - 1)
        return lowest ? lowest - 1 : 0;
    return "+--+-++-+---"[place] == '+' ? code->words - 1 - lowest : lowest;
}

/* Whether these digits end in the marker. */
static int tracking_is_marked(const tracking_code *code, int digits)
{
    for (int place = tracking_marker_words(code); place-- > 0; digits >>= code->digits)
        if (digits % code->words != tracking_marker(code, place))
            return 0;
    return 1;
}

static int tracking_recent(const tracking_code *code, const tracking_state *state, int word)
{
    if (word == TRACKING_LOST)
        return 0;
    return (int)(((int32_t)state->recent * code->words + word) & 4095);
}

/* Every other word of a payload is inverted. */
static int tracking_inverted(const tracking_code *code, int32_t digits, int place)
{
    int ones = (1 << tracking_carried(code)) - 1;
    return (int)(digits & ones) ^ (place % 2 ? ones : 0);
}

static int tracking_payload_word(const tracking_code *code, int32_t payload, int place)
{
    int later = TRACKING_PAYLOAD - tracking_before(code, place) - tracking_carried(code);
    return code->words / 4 + tracking_inverted(code, payload >> later, place);
}

static int32_t tracking_payload_of(int32_t reading)
{
    if (reading == TRACKING_MISSING)
        return 0;
    int32_t size = reading < 0 ? -reading : reading;
    int32_t exponent = 0;
    for (; size >> 16; size >>= 1)
        exponent++;
    return (reading < 0 ? INT32_C(3) : INT32_C(2)) << 19 | ((exponent << 15) + size);
}

/* The size of the reading in a payload. */
static int32_t tracking_size_in(int32_t payload)
{
    int32_t size = payload & ((INT32_C(1) << 19) - 1);
    int32_t exponent = size >> 15 ? (size >> 15) - 1 : 0;
    return (size - (exponent << 15)) << exponent;
}

/* Whether the frames go on. The first word that can't be theirs ends them. */
static int tracking_expects(const tracking_code *code, const tracking_state *state, int word)
{
    int place = state->place;
    if (place < 0 || word == TRACKING_LOST)
        return place >= 0;
    if (place >= tracking_payload_words(code))
        return word == tracking_marker(code, place - tracking_payload_words(code));
    if (state->known > tracking_before(code, place) || (state->known > 0 && !state->heard)) {
        int32_t payload = state->heard << (TRACKING_PAYLOAD - state->known);
        return word == tracking_payload_word(code, payload, place);
    }
    return word >= code->words / 4 && word < code->words - code->words / 4;
}

/* Show the nearest value that the digits allow, or the middle one if none is near. */
static void tracking_narrow(tracking_state *state)
{
    int unknown = TRACKING_PAYLOAD - state->known;
    int32_t least = tracking_size_in(state->heard << unknown);
    int32_t most = tracking_size_in(((state->heard + 1) << unknown) - 1);
    int is_negative = state->heard >> (state->known - 2) & 1;
    int32_t low = is_negative ? -most : least;
    int32_t held = tracking_clamp(state->held, low, low + (most - least));
    int32_t moved = held > state->held ? held - state->held : state->held - held;
    state->held = moved > most - least ? low + (most - least) / 2 : held;
}

/* Take a word that the frames expect. */
static void tracking_take(const tracking_code *code, tracking_state *state, int word)
{
    int place = state->place;
    int payload_words = tracking_payload_words(code);
    state->place = (int8_t)((place + 1) % (payload_words + tracking_marker_words(code)));
    if (place >= payload_words)
        state->known = -1;
    if (word == TRACKING_LOST || state->known != tracking_before(code, place))
        return;

    int digits = tracking_inverted(code, word - code->words / 4, place);
    state->heard = state->heard << tracking_carried(code) | digits;
    state->known = (int8_t)(state->known + tracking_carried(code));
    if (!(state->heard >> (state->known - 1))) {
        int waited = 2 * tracking_marker_words(code) + place + 1;
        state->idle = state->idle > waited ? state->idle : waited;
    } else if (state->known >= TRACKING_ROUGH) {
        tracking_narrow(state);
        state->idle = place;
    }
}

/* Take the word and return 1 if it belongs to a frame, or else return 0. */
static int tracking_guard(const tracking_code *code, tracking_state *state, int word)
{
    int marker_words = tracking_marker_words(code);
    state->recent = (int16_t)tracking_recent(code, state, word);
    if (tracking_is_marked(code, state->recent)) {
        if (state->place < 0) {
            /* The predictor took the marker's first words for corrections. */
            int back = marker_words < TRACKING_TAPS ? marker_words : TRACKING_TAPS;
            state->held = state->history[back - 1];
            state->idle = state->idle > marker_words ? state->idle : marker_words;
        }
        state->place = state->known = 0;
        state->heard = 0;
    } else if (tracking_expects(code, state, word)) {
        tracking_take(code, state, word);
    } else {
        state->place = -1;
    }
    return state->place >= 0;
}

static int tracking_is_far(const tracking_code *code, const tracking_state *state,
                           int32_t reading)
{
    int32_t behind = reading - state->history[0];
    int is_outside = reading < code->bounds[0] || reading > code->bounds[1];
    return is_outside && (behind >= code->leap || behind <= -code->leap);
}

/* The sender's word: one of a frame, or else the predictor's. */
static int tracking_guarded(const tracking_code *code, tracking_state *state, int32_t reading)
{
    int marker_words = tracking_marker_words(code);
    int payload_words = tracking_payload_words(code);
    int urge = state->urge + 1; /* Past the marker's length, it counts the marker's words. */
    if (reading != TRACKING_MISSING && !tracking_is_far(code, state, reading))
        urge = 0;
    else if (reading != TRACKING_MISSING && urge < marker_words)
        urge = marker_words;
    state->urge = (int8_t)tracking_clamp(urge, 0, 2 * marker_words);
    int is_urgent = urge > marker_words;
    if (state->place == 0)
        state->payload = tracking_payload_of(reading);

    if (state->place >= 0 && state->place < payload_words && (is_urgent || state->payload))
        return tracking_payload_word(code, state->payload, state->place);
    if (is_urgent && state->place >= 0)
        return tracking_marker(code, state->place - payload_words);
    if (is_urgent)
        return tracking_marker(code, state->urge - marker_words - 1);
    int word = tracking_choose(code, state, reading);
    return word + tracking_is_marked(code, tracking_recent(code, state, word));
}

/* The state of either end before the first word. */
tracking_state tracking_start(const tracking_code *code)
{
    tracking_state state;
    memset(&state, 0, sizeof state);
    state.scale = code->first_scale;
    state.idle = state.place = state.known = -1;
    return state;
}

/* Take a word, whose first digit is the most significant. Any other number is a loss. */
void tracking_receive(const tracking_code *code, tracking_state *state, int word)
{
    if (word < 0 || word >= code->words)
        word = TRACKING_LOST;
    if (state->idle >= 0 && state->idle < TRACKING_MAX_VALUE)
        state->idle++;
    if (!code->digits || !tracking_guard(code, state, word)) {
        tracking_correct(code, state, word);
        if (word != TRACKING_LOST)
            state->idle = 0;
    }
    state->clock = (state->clock + code->period) % code->season;
}

/* Call this once a period. It returns the word, from 0 to code->words - 1. */
int tracking_send(const tracking_code *code, tracking_state *state, int32_t reading)
{
    if (reading != TRACKING_MISSING)
        reading = tracking_saturate(reading);
    int word = (code->digits ? tracking_guarded : tracking_choose)(code, state, reading);
    tracking_receive(code, state, word);
    return word;
}

static int32_t tracking_lag(const tracking_code *code)
{
    return code->digits ? code->lag : code->period;
}

/* The samples from the newest reading known to the last word's arrival, or INT32_MAX. */
int32_t tracking_age(const tracking_code *code, const tracking_state *state)
{
    if (state->idle < 0)
        return INT32_MAX;
    int64_t age = tracking_lag(code) + (int64_t)state->idle * code->period;
    return tracking_clamp(age, 0, INT32_MAX);
}

/* What to show `ahead` samples after the last word arrived, from 0 to code->period - 1. */
int32_t tracking_estimate(const tracking_code *code, const tracking_state *state,
                          int32_t ahead)
{
    if (state->place >= 0)
        return state->held;
    ahead = tracking_clamp(ahead, 0, code->period - 1);
    int32_t spacing = code->period > 1 ? (code->period - 2) / (code->rows - 1) + 1 : 1;
    int32_t row = ahead / spacing;
    int32_t past_row = ahead % spacing;
    ahead += tracking_lag(code) - code->period;
    int64_t estimate = tracking_weigh(code, state, code->forecasts[row], ahead);
    if (past_row) {
        int64_t next = tracking_weigh(code, state, code->forecasts[row + 1], ahead);
        int64_t change = (next - estimate) * past_row;
        estimate += change / spacing - (change % spacing < 0); /* Rounded down. */
    }
    /* A baseline well outside the limits shows that they no longer hold. */
    if (state->baseline < code->limits[0] - code->slack ||
        state->baseline > code->limits[1] + code->slack)
        return (int32_t)estimate;
    return tracking_clamp(estimate, code->limits[0], code->limits[1]);
}

/* A reading in the code's whole units. NaN is a missing one. */
int32_t tracking_whole(const tracking_code *code, double reading)
{
    if (isnan(reading))
        return TRACKING_MISSING;
    double units = (reading - code->centre) / ldexp(1, code->exponent);
    return (int32_t)floor(fmin(fmax(units, -TRACKING_MAX_VALUE), TRACKING_MAX_VALUE) + 0.5);
}

/* An estimate in the unit of the readings. */
double tracking_real(const tracking_code *code, int32_t estimate)
{
    return code->centre + ldexp(estimate, code->exponent);
}
