using Crt.Kernels.Embedding;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Crt.Perf;

/// <summary>The public kernels beside MathNet's dense matrices, on one thread. Each pair must give the same number.</summary>
internal static class KernelSpeed
{
    private const double Sigma2 = 2, Tau2 = 0.3;
    private const int Variables = 4;

    public static void Run(Bench bench)
    {
        Control.UseSingleThread();
        var normal = new Normal(new Random(1));
        Bench.Table("The public kernels");
        foreach (int order in (int[])[5, 20, 100])
        {
            Solve(order, normal);
        }

        foreach (int size in (int[])[10, 50, 200])
        {
            Exchangeable(size, normal);
        }

        Control.UseMultiThreading();
    }

    private static void Solve(int order, Normal normal)
    {
        var x = Matrix<double>.Build.Random(2 * order, order, normal);
        Matrix<double> matrix = x.TransposeThisAndMultiply(x);
        var b = Vector<double>.Build.Random(order, normal);
        double[] entries = matrix.ToRowMajorArray(), factor = new double[Cholesky.FactorLength(order)],
            solution = new double[order];
        Compare($"Cholesky factor and solve, order {order}", () => matrix.Cholesky().Solve(b)[0], () =>
        {
            b.AsArray().CopyTo(solution, 0);
            Cholesky.Factor(entries, order, factor);
            Cholesky.Solve(factor, solution);
            return solution[0];
        });
    }

    /// <summary>One cluster's part in the likelihood, from its rows. The dense route is given V ready made.</summary>
    private static void Exchangeable(int size, Normal normal)
    {
        var covariance = Matrix<double>.Build.Dense(size, size, (i, j) => Tau2 + (i == j ? Sigma2 : 0));
        var z = Matrix<double>.Build.Dense(size, Variables + 1, (_, j) => j == 0 ? 1 : normal.Sample());
        double[][] rows = z.RemoveColumn(0).ToRowArrays();
        double[] summary = new double[ClusterSummary.Length(Variables)], forms = new double[(Variables + 1) * (Variables + 1)];
        double Dense()
        {
            var factor = covariance.Cholesky();
            return z.TransposeThisAndMultiply(factor.Solve(z))[Variables, Variables] + factor.DeterminantLn;
        }

        Compare($"Z' V^-1 Z and log det V, {size} rows", Dense, () =>
        {
            Array.Clear(summary);
            foreach (double[] row in rows)
            {
                ClusterSummary.Add(summary, row);
            }

            Woodbury.QuadraticForms(Sigma2, Tau2, summary, forms);
            Woodbury.LogDeterminant(Sigma2, Tau2, size, out double logDeterminant);
            return forms[^1] + logDeterminant;
        });
    }

    private static void Compare(string work, Func<double> dense, Func<double> ours)
    {
        if (!(Math.Abs(ours() / dense() - 1) < 1e-9))
        {
            throw new InvalidOperationException($"{work}: {ours()} against MathNet's {dense()}.");
        }

        // The first rounds give the JIT time to reach its last tier.
        double[] best = Bench.Race(25, () => SecondsEach(ours), () => SecondsEach(dense));
        Bench.Row(work, best[0], "MathNet", best[1]);
    }

    private static double SecondsEach(Func<double> work)
    {
        const int Batch = 8;
        double seconds = 0;
        int calls = 0;
        for (; seconds < 0.015; calls += Batch)
        {
            seconds += Bench.Seconds(() =>
            {
                for (int call = 0; call < Batch; call++)
                {
                    work();
                }
            });
        }

        return seconds / calls;
    }
}
