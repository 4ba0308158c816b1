"""BoTorch's SingleTaskGP with LogEI.

BoTorch has no default loop. This one starts from 10 Sobol points, declares the
values noiseless, and searches with 10 restarts from 512 samples.
"""

import torch
from botorch.acquisition import LogExpectedImprovement
from botorch.fit import fit_gpytorch_mll
from botorch.models import SingleTaskGP
from botorch.models.transforms import Normalize
from botorch.optim import optimize_acqf
from botorch.utils.sampling import draw_sobol_samples
from gpytorch.mlls import ExactMarginalLogLikelihood
from protocol import Task


def minimize(task: Task) -> None:
    torch.manual_seed(task.seed)
    bounds = torch.tensor([task.lower, task.upper], dtype=torch.double)
    x = draw_sobol_samples(bounds, n=10, q=1, seed=task.seed).squeeze(1)
    y = torch.tensor([[-task(point.tolist())] for point in x], dtype=torch.double)  # BoTorch maximises
    while task.steps < task.budget:
        noise = torch.full_like(y, 1e-6 * y.var().item())  # the least that GPyTorch takes, once standardised
        model = SingleTaskGP(x, y, noise, input_transform=Normalize(x.shape[1], bounds=bounds))
        fit_gpytorch_mll(ExactMarginalLogLikelihood(model.likelihood, model))
        point, _ = optimize_acqf(LogExpectedImprovement(model, best_f=y.max()), bounds, q=1, num_restarts=10, raw_samples=512)
        x, y = torch.cat([x, point]), torch.cat([y, y.new_tensor([[-task(point[0].tolist())]])])
