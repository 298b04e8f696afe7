/* Prints the nanoseconds that FLINT's nmod_mat takes for one operation: flint rank|inverse|product P N */
#include <flint/nmod_mat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Several matrices take turns, so that the branch predictor does not learn one. */
enum { POOL = 32, ROUNDS = 5 };

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    int inverse = !strcmp(argv[1], "inverse"), product = !strcmp(argv[1], "product");
    long p = atol(argv[2]), n = atol(argv[3]);
    nmod_mat_t pool[POOL], result;
    nmod_mat_init(result, n, n, p);
    for (int k = 0; k < POOL; k++) {
        nmod_mat_init(pool[k], n, n, p);
        do {
            for (long i = 0; i < n * n; i++) nmod_mat_entry(pool[k], i / n, i % n) = rand() % p;
        } while (inverse && nmod_mat_rank(pool[k]) < n);
    }
    double best = 1e18;
    for (int round = 0; round < ROUNDS; round++) {
        double start = now(), elapsed;
        long calls = 0;
        do {
            for (int k = 0; k < POOL; k++, calls++) {
                if (inverse) nmod_mat_inv(result, pool[k]);
                else if (product) nmod_mat_mul(result, pool[k], pool[(k + 1) % POOL]);
                else nmod_mat_rank(pool[k]);
            }
        } while ((elapsed = now() - start) < 3e7);
        if (elapsed / calls < best) best = elapsed / calls;
    }
    printf("%.1f\n", best);
    return 0;
}
