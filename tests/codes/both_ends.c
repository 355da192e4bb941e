/* Reads lines with a reading, and how many times its word arrives. Prints the word, and then
 * the receiver's age and estimates. */
#include <stdio.h>
#include <stdlib.h>

#include "tracking.c"

static const tracking_code codes[] = {
#include "codes.h"
};

typedef char within_1_kb[sizeof(tracking_code) + sizeof(tracking_state) <= 1024 ? 1 : -1];

int main(int count, char **arguments)
{
    const tracking_code *code = &codes[atoi(arguments[count - 1])];
    tracking_state sender = tracking_start(code);
    tracking_state receiver = tracking_start(code);
    double reading;
    int copies;
    while (scanf("%lf %d", &reading, &copies) == 2) {
        int word = tracking_send(code, &sender, tracking_whole(code, reading));
        tracking_receive(code, &receiver, copies ? word : TRACKING_LOST);
        if (copies == 2)
            tracking_receive(code, &receiver, word);
        printf("%d %ld", word, (long)tracking_age(code, &receiver));
        for (int32_t ahead = 0; ahead < code->period; ahead++)
            printf(" %a", tracking_real(code, tracking_estimate(code, &receiver, ahead)));
        printf("\n");
    }
    return 0;
}
