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
        Operation operation, Route route, TMemory generator, int stream, int firstBlock, ref Sweep<T, TMemory> sweep)
    {
        TMemory work = sweep.Work;
        TMemory target = work.At(sweep.Target.Start);
        int each = SimulationPlan.WholeFours(sweep.Rows);
        if (operation == Operation.Normal)
        {
            Distributions<T, TMemory>.FillNormal(generator, stream, firstBlock, sweep.Groups, each, target);
            return;
        }

        if (operation == Operation.ScaledNormal)
        {
            ScaledNormals<T, TMemory>.Fill(generator, stream, firstBlock, ref sweep);
            return;
        }

        if (operation == Operation.Uniform)
        {
            Distributions<T, TMemory>.FillUniform(generator, stream, firstBlock, sweep.Groups, each, target);
            return;
        }

        TMemory a = work.At(sweep.A.Start), b = work.At(sweep.B.Start);
        for (int block = firstBlock; block < firstBlock + sweep.Groups; block++)
        {
            for (int row = 0; row < sweep.Rows; row++)
            {
                target[0] = Sample(operation, route, generator, row, block, stream, a[0], b[0]);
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
        Operation operation, Route route, TMemory generator, int row, int block, int stream, T a, T b) =>
        operation == Operation.Gamma ? Samplers<T, TMemory>.Gamma(generator, row, block, stream, a)
        : operation == Operation.Poisson ? Samplers<T, TMemory>.Poisson(generator, row, block, stream, a)
        : operation != Operation.Binomial ? double.NaN
        : route == Route.Rows ? Samplers<T, TMemory>.BinomialByCounting(generator, row, block, stream, a, b)
        : Samplers<T, TMemory>.Binomial(generator, row, block, stream, a, b);
}
