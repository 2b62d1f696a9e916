int putchar(int c);

struct shape {
    char name[5];
    double side;
};

static int area(struct shape of) {
    return of.side * of.side;
}

int main(void) {
    struct shape all[2] = {{"tile", 1.5}, {"yard", 6}};
    int total = 0;
    for (struct shape *at = all; at < all + 2; at++) {
        for (char *letter = at->name; *letter; letter++)
            putchar(*letter);
        putchar('\n');
        total += area(*at);
    }
    return total;
}
