/* Uses all of one end, with no input or output but what a microcontroller has. */
#include "tracking.c"

static const tracking_code code =
#include "code.h"
    ;

volatile double reading, shown;
volatile int32_t age;
volatile int word;

int main(void)
{
    tracking_state state = tracking_start(&code);
    for (;;) {
        word = tracking_send(&code, &state, tracking_whole(&code, reading));
        shown = tracking_real(&code, tracking_estimate(&code, &state, 0));
        age = tracking_age(&code, &state);
    }
}
