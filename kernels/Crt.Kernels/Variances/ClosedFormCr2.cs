namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// CR2 where at most one covariate varies within clusters, as in most trials that are planned. A cluster then has
    /// two <see cref="ClusterRows"/>: root w times its whitened means z, and root W times a vector e that depends on
    /// its arm alone, W being that covariate's sum of squares. <see cref="Sandwich"/>'s matrix B = F (I - H) F is 2 by
    /// 2, and needs no eigenvectors: with s² its determinant and t² its trace plus 2 s, B^-1/2 = (adj B + s I) / (s t).
    /// </summary>
    internal static class ClosedFormCr2
    {
        /// <summary>
        /// Below this determinant of I - H a leverage may be 1, which is for the general method to judge.
        /// </summary>
        private const double LeastDeterminant = 1e-6;

        /// <summary>Writes the contributions and the estimate, and flags the lanes where they do not hold.</summary>
        [MethodImpl(Stage)]
        public static T Compute(
            TMemory work, in FitPlan plan, in Regression regression, in Fit fit, ref VarianceEstimate estimate)
        {
            bool within = ClusterRows.HasWithin(plan, regression, fit.Design);
            T unsuited = within ? Less(1, CountVarying(work, plan)) : 0;
            if (!T.Any(Not(unsuited)))
            {
                return unsuited;
            }

            Sandwich.Begin(work, plan, fit);
            var control = default(WithinRow);
            var treated = default(WithinRow);
            if (within)
            {
                WhitenWithin(work, plan, fit.Design, 0, ref control);
                WhitenWithin(work, plan, fit.Design, 1, ref treated);
            }

            return Max(unsuited, Sum(work, plan, regression, fit, control, treated, ref estimate));
        }

        [MethodImpl(Stage)]
        private static T Sum(
            TMemory work,
            in FitPlan plan,
            in Regression regression,
            in Fit fit,
            in WithinRow control,
            in WithinRow treated,
            ref VarianceEstimate estimate)
        {
            Design design = fit.Design;
            int k = design.Columns;
            int varying = ClusterRows.HasWithin(plan, regression, design) ? plan.Varying : 0;
            var clusters = new Rows(work, plan);
            var summaries = new Summaries(work, plan);
            var centering = new CenteringTerm(work, plan, regression);
            var equations = new NormalEquations(work, plan);
            TMemory direction = Part(work, plan.Effects.Directions);
            TMemory scales = ClusterRows.Scales(work, plan);
            TMemory z = ClusterRows.Of(work, plan, design).Row(0);
            TMemory h = Part(work, plan.Sandwich.Satterthwaite.Projection);
            TMemory ifControl = ByArm(work, plan, design).Row(0);
            TMemory ifTreated = ByArm(work, plan, design).Row(1);
            var moments = default(Satterthwaite);
            T variance = 0, least = 1, perCluster = 1 / regression.Clusters;
            for (int i = 0; i < plan.Clusters; i++)
            {
                WeighedCluster cluster = fit.Covariance.Weigh(clusters, i);
                Row row = cluster.Mean;
                T f = cluster.Inflation, w = cluster.Weight;
                row.Expand(design, z);
                Cholesky.SolveLower(equations.Factor, k + 1, z);
                T zz = 0, ze = 0, zWeight = 0;
                for (int j = 0; j < k; j++)
                {
                    T whitened = z[j] * scales[j];
                    z[j] = whitened;
                    zz = T.MultiplyAdd(whitened, whitened, zz);
                    zWeight = T.MultiplyAdd(whitened, direction[j], zWeight);
                    if (varying > 0)
                    {
                        h[j] = Select(row.Arm, ifTreated[j], ifControl[j]);
                        ze = T.MultiplyAdd(whitened, h[j], ze);
                    }
                }

                // The two rows' g, divided by root w and root W.
                T onMean, onWithin = 0, squares = 0, products = 0;
                T meanLeft = 1 - w * zz;
                if (varying == 0)
                {
                    least = Min(meanLeft, least);
                    onMean = zWeight / T.Sqrt(meanLeft);
                }
                else
                {
                    // All but one of these terms are exactly 0.
                    Triangular within = summaries[i].Within;
                    for (int c = 0; c < varying; c++)
                    {
                        squares += within[c, c];
                        products += within[varying, c];
                    }

                    products = T.MultiplyAdd(squares, Select(row.Arm, treated.Residual, control.Residual), products);
                    T eWeight = Select(row.Arm, treated.Weight, control.Weight);
                    T withinLeft = 1 - squares * Select(row.Arm, treated.Squares, control.Squares);
                    T determinant = meanLeft * withinLeft - w * squares * ze * ze;
                    least = Min(determinant, least);
                    T s = f * T.Sqrt(determinant);
                    T first = f * f * meanLeft + s;
                    T second = withinLeft + s;
                    T scale = 1 / (s * T.Sqrt(first + second));
                    onMean = f * (second * zWeight + f * squares * ze * eWeight) * scale;
                    onWithin = (first * eWeight + row.Size * ze * zWeight) * scale;
                }

                T modification = ModelFit.Modification(row, equations.Beta, design);
                T contribution = w * onMean * z[k] + onWithin * products + centering.Of(row, modification) * perCluster;
                variance = T.MultiplyAdd(contribution, contribution, variance);
                if (plan.Influence.Contributions.Length > 0)
                {
                    InfluenceFunction.Contributions(work, plan)[i] = regression.Clusters * contribution;
                }

                T ofMean = w * onMean;
                T ofWithin = squares * onWithin;
                for (int j = 0; j < k; j++)
                {
                    h[j] = varying > 0 ? T.MultiplyAdd(ofMean, z[j], ofWithin * h[j]) : ofMean * z[j];
                }

                moments.AddProjection(work, plan, k, ofMean * onMean + ofWithin * onWithin);
            }

            estimate.Variance = variance;
            estimate.DegreesOfFreedom = moments.DegreesOfFreedom;
            estimate.Culprit = 0;
            return Less(least, LeastDeterminant);
        }

        /// <summary>Writes e for one arm: the varying covariate's columns, whitened.</summary>
        [MethodImpl(Stage)]
        private static void WhitenWithin(TMemory work, in FitPlan plan, Design design, int arm, ref WithinRow row)
        {
            TMemory e = ByArm(work, plan, design).Row(arm);
            Fill(e, design.Columns + 1, 0);
            for (int c = 0; c < design.MainEffects; c++)
            {
                e[Design.FirstCovariate + c] = Varies(work, plan, c);
            }

            for (int c = 0; c < design.Products; c++)
            {
                e[design.FirstProduct + c] = arm * Varies(work, plan, c);
            }

            ClusterRows.Solve(work, plan, design, e);
            row.Squares = Dot(e, e, design.Columns);
            row.Weight = Dot(e, Part(work, plan.Effects.Directions), design.Columns);
            row.Residual = e[design.Outcome];
        }

        [MethodImpl(Inline)]
        private static T CountVarying(TMemory work, in FitPlan plan)
        {
            T count = 0;
            for (int c = 0; c < plan.Covariates; c++)
            {
                count += Varies(work, plan, c);
            }

            return count;
        }

        [MethodImpl(Inline)]
        private static T Varies(TMemory work, in FitPlan plan, int covariate) =>
            Not(Equal(new PooledWithin(work, plan).All[covariate + 1, covariate + 1], 0));

        [MethodImpl(Inline)]
        private static Matrix ByArm(TMemory work, scoped in FitPlan plan, Design design) =>
            new(Part(work, plan.Sandwich.WithinByArm), design.Columns + 1);

        private struct WithinRow
        {
            /// <summary>e'e, its weight in the estimate, and its residual, which is minus the covariate's slope.</summary>
            public T Squares, Weight, Residual;
        }
    }
}
