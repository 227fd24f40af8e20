using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Crt;

/// <summary>
/// One arm's logistic regression of having an outcome on the covariates. Unlike a model of the outcome it must survive
/// separation, since a level that lost nobody is ordinary and harmless: its chance of being observed just tends to 1.
/// </summary>
internal sealed class ObservationModel
{
    /// <summary>A penalty too small to matter, which gives separated and collinear columns a finite optimum.</summary>
    private const double Ridge = 1e-9;
    private const int MostSteps = 100;

    private readonly AllRows all;
    private readonly int[] clusters;

    /// <summary>For each row of the arm, 1 and its standardized covariates.</summary>
    private readonly double[][] design;

    private readonly double[] whole;

    public ObservationModel(AllRows all, bool treated)
    {
        this.all = all;
        clusters = [.. Enumerable.Range(0, all.Clusters.Length).Where(i => all.Clusters[i].Treated == treated)];
        int[] rows = [.. clusters.SelectMany(all.RowsOf)];
        design = new double[all.Outcome.Length][];
        Array.ForEach(rows, row => design[row] = [1, .. new double[all.Covariates.Length]]);
        foreach ((int c, NumericCovariate covariate) in all.Covariates.Index())
        {
            (double mean, double sd) =
                MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(rows.Select(row => covariate.Values[row]));
            Array.ForEach(rows, row => design[row][c + 1] = sd > 0 ? (covariate.Values[row] - mean) / sd : 0);
        }

        whole = Maximize(rows, new double[all.Covariates.Length + 1]);
    }

    /// <summary>Fits the model without some clusters, and gives kappa for a row of this arm.</summary>
    public Func<int, double> Without(Predicate<int> omitted)
    {
        int[] rows = [.. clusters.Where(i => !omitted(i)).SelectMany(all.RowsOf)];
        if (Array.TrueForAll(rows, all.IsObserved))
        {
            return _ => 1;
        }

        double[] beta = Array.Exists(clusters, omitted) ? Maximize(rows, whole) : whole;
        return row => SpecialFunctions.Logistic(Dot(design[row], beta));
    }

    private static double Dot(double[] x, double[] y)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            sum += x[j] * y[j];
        }

        return sum;
    }

    /// <summary>Newton's method, with a step halved until it gains.</summary>
    private double[] Maximize(int[] rows, double[] start)
    {
        double[] beta = start;
        double likelihood = LogLikelihood(rows, beta);
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            (Vector<double> step, double expectedGain) = NewtonStep(rows, beta);
            double[] next = [.. beta.Zip(step, (value, move) => value + move)];
            if (expectedGain < 1e-9)
            {
                return next;
            }

            double reached = LogLikelihood(rows, next);
            for (int halving = 0; halving < 40 && !(reached >= likelihood); halving++)
            {
                next = [.. beta.Zip(next, (from, to) => (from + to) / 2)];
                reached = LogLikelihood(rows, next);
            }

            (beta, likelihood) = (next, reached);
        }

        return beta;
    }

    private double LogLikelihood(int[] rows, double[] beta) =>
        rows.Sum(row => Math.Log(SpecialFunctions.Logistic((all.IsObserved(row) ? 1 : -1) * Dot(design[row], beta))))
        - (Ridge / 2 * Dot(beta, beta));

    private (Vector<double> Step, double Gain) NewtonStep(int[] rows, double[] beta)
    {
        int k = beta.Length;
        double[] score = Array.ConvertAll(beta, value => -Ridge * value);
        double[] information = new double[k * k];
        foreach (int row in rows)
        {
            double[] x = design[row];
            double kappa = SpecialFunctions.Logistic(Dot(x, beta));
            double residual = (all.IsObserved(row) ? 1 : 0) - kappa;
            for (int a = 0; a < k; a++)
            {
                score[a] += residual * x[a];
                double weighted = kappa * (1 - kappa) * x[a];
                for (int b = 0; b < k; b++)
                {
                    information[(a * k) + b] += weighted * x[b];
                }
            }
        }

        Vector<double> step = (CreateMatrix.Dense(k, k, information) + (Ridge * CreateMatrix.DenseIdentity<double>(k)))
            .Solve(CreateVector.Dense(score));
        return (step, Dot(score, step.ToArray()) / 2);
    }
}
