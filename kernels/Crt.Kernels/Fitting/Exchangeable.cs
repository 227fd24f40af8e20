namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The covariance of a cluster's rows, in units of sigma²: I + lambda 11'. The likelihood and the variances know a
    /// covariance only by these members. At lambda = 0 it is that of least squares.
    /// </summary>
    /// <param name="varianceRatio">Lambda, its one parameter: tau² / sigma².</param>
    [method: MethodImpl(Inline)]
    internal readonly struct Exchangeable(T varianceRatio)
    {
        public readonly T VarianceRatio = varianceRatio;

        /// <summary>1 + N lambda: the design effect of the mean of N rows.</summary>
        [MethodImpl(Inline)]
        public T Inflation(T size) => T.MultiplyAdd(size, VarianceRatio, 1);

        /// <summary>w = N / (1 + N lambda): the precision of that mean, in units of 1 / sigma².</summary>
        [MethodImpl(Inline)]
        public T Weight(T size) => size / Inflation(size);

        [MethodImpl(Inline)]
        public T LogDeterminant(T size) => Elementary<T>.LogOfNormal(Inflation(size));

        /// <summary>Weighs a cluster's blocks together. A single block is its own weighted mean.</summary>
        [MethodImpl(Inline)]
        public WeighedCluster Weigh(Rows rows, int cluster) => new(rows[Blocks.Of(cluster)], this);
    }

    /// <summary>One cluster under a covariance.</summary>
    [method: MethodImpl(Inline)]
    internal readonly ref struct WeighedCluster(Row mean, Exchangeable covariance)
    {
        /// <summary>The mean of its blocks, each weighted by its precision.</summary>
        public readonly Row Mean = mean;

        /// <summary>That mean's precision w_i, and its design effect.</summary>
        public readonly T Weight = covariance.Weight(mean.Size), Inflation = covariance.Inflation(mean.Size);
    }
}
