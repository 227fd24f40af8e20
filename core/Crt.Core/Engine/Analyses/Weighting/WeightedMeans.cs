using Crt.Kernels;

namespace Crt;

/// <summary>
/// The doubly robust means, under one weighting of the clusters. With means over all of a cluster's rows,
/// psi_i(a) = mean(eta_j(a)) + 1(A_i = a) mean(R_j (Y_j - eta_j(a)) / kappa_j) / P(A = a).
/// </summary>
/// <param name="Control">The average of psi_i(0).</param>
/// <param name="Treated">The average of psi_i(1).</param>
/// <param name="Unseen">The share of outcomes that are missing under treatment, averaged in the same way.</param>
/// <param name="Predicted">That share times their mean prediction.</param>
internal readonly record struct WeightedMeans(double Control, double Treated, double Unseen, double Predicted)
{
    /// <param name="all">The rows.</param>
    /// <param name="cluster">Which cluster's.</param>
    /// <param name="eta">The prediction for a row under an arm.</param>
    /// <param name="kappa">A row's chance of having an outcome, in its own arm.</param>
    /// <param name="pi">The cluster's probability of treatment.</param>
    public static WeightedMeans Of(
        AllRows all, int cluster, Func<int, bool, double> eta, Func<int, double> kappa, double pi)
    {
        (bool arm, int size) = (all.Clusters[cluster].Treated, all.Clusters[cluster].Size);
        double control = 0, treated = 0, residuals = 0, unseen = 0, predicted = 0;
        foreach (int row in all.RowsOf(cluster))
        {
            (double without, double with) = (eta(row, false), eta(row, true));
            control += without;
            treated += with;
            residuals += all.IsObserved(row) ? (all.Outcome[row] - (arm ? with : without)) / kappa(row) : 0;
            unseen += all.IsObserved(row) ? 0 : 1;
            predicted += all.IsObserved(row) ? 0 : with;
        }

        return arm
            ? new(control / size, (treated + (residuals / pi)) / size, unseen / pi / size, predicted / pi / size)
            : new((control + (residuals / (1 - pi))) / size, treated / size, 0, 0);
    }

    public static WeightedMeans Average((WeightedMeans Psi, double Weight)[] clusters)
    {
        double Mean(Func<WeightedMeans, double> part) =>
            clusters.Sum(cluster => cluster.Weight * part(cluster.Psi)) / clusters.Sum(cluster => cluster.Weight);
        return new(
            Mean(psi => psi.Control), Mean(psi => psi.Treated), Mean(psi => psi.Unseen), Mean(psi => psi.Predicted));
    }

    /// <summary>
    /// The effect on the scale of inference, were the treated arm's missing outcomes higher by the shift; or NaN.
    /// </summary>
    public double Effect(EffectScale scale, double shift = 0) =>
        Contrasts<Lane1>.Of(scale, 0, Control, Treated + (shift * Unseen)).Value;
}
