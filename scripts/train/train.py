"""An ordinary training script, which knows nothing of bench: a small network on scikit-learn's digits."""

import argparse
import warnings

from sklearn.datasets import load_digits
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import train_test_split
from sklearn.neural_network import MLPClassifier


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--rate", type=float, required=True)
    parser.add_argument("--layers", type=int, required=True)
    args = parser.parse_args()

    images, digits = load_digits(return_X_y=True)
    train_x, test_x, train_y, test_y = train_test_split(images / 16, digits, random_state=0)
    warnings.simplefilter("ignore", ConvergenceWarning)
    model = MLPClassifier((32,) * args.layers, learning_rate_init=args.rate, max_iter=15, random_state=0).fit(train_x, train_y)
    print(f"training accuracy: {model.score(train_x, train_y):.4f}")
    print(f"test accuracy: {model.score(test_x, test_y):.4f}")
    print("done")


if __name__ == "__main__":
    main()
