import faco

if __name__ == "__main__":
    for name in ("circle24", "tai12a", "ta001", "economy30"):
        for config in (faco.preset("mmas", local_search="specific"), faco.preset("auto")):
            faco.solve(faco.load(name), config, iterations=2)
