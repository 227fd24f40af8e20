using Crt.Kernels;

namespace Crt;

/// <summary>The <see cref="Limits"/> that follow from the kernels' plans.</summary>
internal static class WorkspaceLimits
{
    extension(Limits)
    {
        public static void RequireRoom(int workspace, FitSettings settings, int clusters, int covariates)
        {
            if (Exceeded(workspace, settings, clusters, covariates) is { } problem)
            {
                throw new ProblemException(problem);
            }
        }
    }

    public static Problem? Exceeded(int workspace, FitSettings settings, int clusters, int covariates)
    {
        if (workspace > FitPlan.LongestWorkspace)
        {
            return new Problem(
                Cause.LimitExceeded,
                $"A trial of {clusters:N0} clusters with {covariates} covariate columns needs more "
                    + $"than the limit of 1 GiB. Use fewer of either.");
        }

        if (settings.Method.Has(VarianceTraits.Jackknife) && clusters > Limits.JackknifeClusters)
        {
            return new Problem(
                Cause.LimitExceeded,
                $"The jackknife is limited to {Limits.JackknifeClusters:N0} clusters. "
                    + $"With {clusters:N0}, the robust variance does as well.");
        }

        return null;
    }
}
