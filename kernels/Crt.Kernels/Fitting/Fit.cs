namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>One model's fit. Its matrices are the <see cref="NormalEquations"/>.</summary>
    internal struct Fit
    {
        public T Status;

        /// <summary>k: the columns that were kept, absorbed ones included.</summary>
        public T Rank;

        /// <summary>How many of them vary only between clusters, and so use up a cluster each.</summary>
        public T ClusterRank;

        public Exchangeable Covariance;

        public T Rss;

        /// <summary>What divides RSS to give sigma²: n under ML, n - k under REML and least squares.</summary>
        public T Divisor;

        /// <summary>The residual sum of squares within clusters: the limit of RSS as lambda grows.</summary>
        public T WithinRss;

        /// <summary>Flags the lanes whose clusters are weighed one by one, not by size class.</summary>
        public T Unpooled;

        public Design Design;

        /// <summary>The size classes that are weighed.</summary>
        public int Classes;

        /// <summary>Whose levels have an intercept each.</summary>
        public Absorbed Absorbed;

        /// <summary>One past the highest of those levels in any lane.</summary>
        public int Levels;

        /// <summary>Absorbed levels take the intercept's place.</summary>
        public readonly int FirstOwnColumn
        {
            [MethodImpl(Inline)]
            get => Absorbed == Absorbed.Nothing ? Design.Intercept : Design.Treatment;
        }
    }

    /// <summary>The matrices and vectors of a fit, under its current covariance.</summary>
    internal readonly ref struct NormalEquations
    {
        /// <summary>M, and once it is factored, L and D. The last pivot is the residual sum of squares.</summary>
        public readonly Triangular Factor;

        /// <summary>The sum of w_i² z_i z_i', which is minus the slope of M in lambda.</summary>
        public readonly Triangular Squared;

        /// <summary>For each column: the pivot at or below which it is dropped, and 1 / D_j or else 0.</summary>
        public readonly TMemory Floors, InversePivots;

        /// <summary>The coefficients, for the centered rows.</summary>
        public readonly TMemory Beta;

        /// <summary>Room for one row of (Q, y) and two values more, which no stage may expect another to keep.</summary>
        public readonly TMemory Scratch;

        [MethodImpl(Inline)]
        public NormalEquations(TMemory work, scoped in FitPlan plan)
        {
            Factor = new Triangular(Part(work, plan.Woodbury.Factor));
            Squared = new Triangular(Part(work, plan.Woodbury.Squared));
            Floors = Part(work, plan.Woodbury.Floors);
            InversePivots = Part(work, plan.Woodbury.InversePivots);
            Beta = Part(work, plan.Woodbury.Beta);
            Scratch = Part(work, plan.Woodbury.Scratch);
        }

        /// <summary>The sum of the w_i.</summary>
        public T TotalWeight
        {
            [MethodImpl(Inline)]
            get => Factor[Design.Intercept, Design.Intercept];
        }
    }
}
