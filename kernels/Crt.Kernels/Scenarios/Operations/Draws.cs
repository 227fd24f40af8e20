namespace Crt.Kernels;

/// <summary>
/// Runs the operations of <see cref="OperationKind.Draw"/>.
/// </summary>
internal static class Draws<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    [MethodImpl(Stage)]
    public static void Run(
        Operation operation,
        Route route,
        TMemory generator,
        int stream,
        int firstCluster,
        ref Sweep<T, TMemory> sweep)
    {
        TMemory work = sweep.Work;
        TMemory target = work.At(sweep.Target.Start);
        int each = SimulationPlan.WholeBlocks(sweep.Rows);
        if (operation == Operation.Normal)
        {
            Distributions<T, TMemory>.FillNormal(generator, stream, firstCluster, sweep.Groups, each, target);
            return;
        }

        if (operation == Operation.ScaledNormal)
        {
            ScaledNormals<T, TMemory>.Fill(generator, stream, firstCluster, ref sweep);
            return;
        }

        if (operation == Operation.Uniform)
        {
            Distributions<T, TMemory>.FillUniform(generator, stream, firstCluster, sweep.Groups, each, target);
            return;
        }

        TMemory a = work.At(sweep.A.Start), b = work.At(sweep.B.Start);
        for (int cluster = firstCluster; cluster < firstCluster + sweep.Groups; cluster++)
        {
            for (int row = 0; row < sweep.Rows; row++)
            {
                target[0] = Sample(operation, route, generator, row, cluster, stream, a[0], b[0]);
                target = target.At(1);
                a = a.At(sweep.A.PerRow);
                b = b.At(sweep.B.PerRow);
            }

            a = a.At(sweep.A.PerGroup);
            b = b.At(sweep.B.PerGroup);
        }
    }

    /// <summary>One draw from a distribution with parameters, which cannot be made in bulk.</summary>
    [MethodImpl(Inline)]
    private static T Sample(
        Operation operation, Route route, TMemory generator, int row, int cluster, int stream, T a, T b) =>
        operation == Operation.Gamma ? Samplers<T, TMemory>.Gamma(generator, row, cluster, stream, a)
        : operation == Operation.Poisson ? Samplers<T, TMemory>.Poisson(generator, row, cluster, stream, a)
        : operation != Operation.Binomial ? double.NaN
        : route == Route.Rows ? Samplers<T, TMemory>.BinomialByCounting(generator, row, cluster, stream, a, b)
        : Samplers<T, TMemory>.Binomial(generator, row, cluster, stream, a, b);
}
