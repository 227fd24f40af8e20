namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Sets a generalized fit up from the <see cref="WorkingModel"/>, with the link taken as linear near each arm's
    /// mean.
    /// </summary>
    internal static class StartingValues
    {
        /// <summary>
        /// The most that a covariate or a cluster may add to a linear predictor at the start, and the largest tau².
        /// </summary>
        private const double Boldest = 2;

        [MethodImpl(Stage)]
        public static void Set(TMemory work, in GeneralizedPlan plan, in Fit linear, ref GeneralizedFit fit)
        {
            Family family = fit.Model.Family;
            fit.Design = linear.Design;
            fit.Slopes = fit.Design.MainEffects > 0 ? plan.Working.Varying : 0;
            fit.Levels = linear.Levels;
            fit.Dispersion = fit.Noise = 1;
            Fill(Part(work, plan.Predictor.State), plan.Predictor.State.Length, 0);

            var means = default(ArmMeans);
            T eventless = ObservedMeans(work, plan, family, ref means);

            // Where least squares leaves no residual, the reason is an arm without events, or in a binary outcome
            // separation.
            T exact = Statuses.Is(linear.Status, FitStatus.ConstantOutcome)
                + Statuses.Is(linear.Status, FitStatus.PerfectFit);
            fit.Status = Select(exact, 0, linear.Status);
            fit.Status = Statuses.Fail(fit.Status, eventless, FitStatus.NoEvents);
            fit.Status = Statuses.Fail(fit.Status, family == Family.Binomial ? exact : 0, FitStatus.Separation);
            fit.Status = Select(fit.Status, fit.Status, linear.Status);

            if (fit.Model.IsMixed)
            {
                Spread(work, plan, linear, means, ref fit);
            }

            DesignRows(work, plan, fit);
            Coefficients(work, plan, means, linear.Rss / linear.Divisor, fit);
            for (int i = 0; fit.Model.IsMixed && i < plan.Working.Clusters; i++)
            {
                var record = new ModeRecord(work, plan, fit, i);
                Predictor.TurnTo(work, plan, fit, i);
                record.Target += record.Information[0] * Predictor.Local(work, plan)[0];
            }
        }

        /// <summary>
        /// Each arm's mean over the clusters that are included. Flags the lanes where the link cannot reach one.
        /// </summary>
        [MethodImpl(Stage)]
        public static T ObservedMeans(TMemory work, in GeneralizedPlan plan, Family family, ref ArmMeans means)
        {
            ArmMeans weights = default, member = default;
            means = default;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                var cluster = new CellCluster(work, plan, i);
                Row row = new Rows(Predictor.Working(work, plan), plan.Working)[i];
                member.Treated = row.Arm;
                member.Control = row.Present - row.Arm;
                weights.Add(cluster.Weight, member);
                means.Add(cluster.Events, member);
            }

            means.Control /= weights.Control;
            means.Treated /= weights.Treated;
            return Not(
                Less(0, Links<T>.VarianceAt(family, means.Control)) * Less(0, Links<T>.VarianceAt(family, means.Treated)));
        }

        /// <summary>Tau² by moments, and each cluster's score and information for its first mode.</summary>
        [MethodImpl(Stage)]
        private static void Spread(
            TMemory work, in GeneralizedPlan plan, in Fit linear, in ArmMeans means, ref GeneralizedFit fit)
        {
            TMemory working = Predictor.Working(work, plan);
            TMemory beta = new NormalEquations(working, plan.Working).Beta;
            T clusters = 0, total = 0, squares = 0, excess = 0, varied = 0, largest = 0;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                var cluster = new CellCluster(work, plan, i);
                var record = new ModeRecord(work, plan, fit, i);
                Row row = new Rows(working, plan.Working)[i];
                T residual = ModelFit.Residual(row, beta, fit.Design, ModelFit.Modification(row, beta, fit.Design))
                    - ModelFit.LevelIntercept(working, plan.Working, linear, i);
                T score = cluster.Weight * residual;
                T information =
                    cluster.Weight * Links<T>.VarianceAt(fit.Model.Family, Select(row.Arm, means.Treated, means.Control));
                record.Information[0] = information;
                record.Target = Max(-Boldest * information, Min(Boldest * information, score));
                clusters += row.Present;
                total += information;
                squares += information * information;
                excess += score * score - information;
                varied += Less(0, cluster.Events) * Less(cluster.Events, cluster.Weight);
                largest = Max(cluster.Weight, largest);
            }

            fit.Noise = clusters / total;
            fit.LeastTau2 = fit.Noise * (fit.Nodes > 1 ? 1e-7 : 1e-10);
            fit.Tau2 = Max(fit.LeastTau2, Min(Boldest, excess / squares));
            if (fit.Model.Family == Family.Binomial)
            {
                // One binary outcome in each cluster says nothing of tau², and clusters that are all alike say it
                // is infinite.
                fit.EstimatesTau2 = Less(1, largest);
                fit.Tau2 = Select(fit.EstimatesTau2, fit.Tau2, fit.LeastTau2);
                T unbounded = fit.EstimatesTau2 * Equal(varied, 0);
                fit.Status = Statuses.Fail(fit.Status, unbounded, FitStatus.NoWithinVariation);
            }
        }

        /// <summary>Centers the covariates by the clusters' weights, which under an exposure are not their sizes.</summary>
        [MethodImpl(Stage)]
        private static void DesignRows(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit)
        {
            TMemory working = Predictor.Working(work, plan), reaches = Part(work, plan.Newton.Reaches);
            var rows = new Rows(working, plan.Working);
            reaches[Design.Intercept] = reaches[Design.Treatment] = 1;
            for (int c = 0; c < fit.Design.MainEffects; c++)
            {
                T weights = 0, sum = 0, reach = 0;
                for (int i = 0; i < plan.Working.Clusters; i++)
                {
                    T weight = new CellCluster(work, plan, i).Weight;
                    weights += weight;
                    sum += weight * rows[i].Values[c];
                }

                T center = sum / weights;
                for (int i = 0; i < plan.Working.Clusters; i++)
                {
                    T value = rows[i].Values[c] = rows[i].Present * (rows[i].Values[c] - center);
                    reach = Max(T.Abs(value), reach);
                }

                Part(work, plan.Predictor.Centers)[c] = center + RegressionRows.Centers(working, plan.Working)[c];
                reaches[Design.FirstCovariate + c] = reach;
            }

            for (int slope = 0; slope < fit.Slopes; slope++)
            {
                int column = Design.FirstCovariate + Predictor.CovariateOf(work, plan, slope);
                reaches[column] += Part(work, plan.Cells.Spreads)[slope];
            }

            Copy(reaches.At(Design.FirstCovariate), reaches.At(fit.Design.FirstProduct), fit.Design.Products);
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                rows[i].Expand(fit.Design, Predictor.DesignRow(work, plan, fit.Design, i));
            }
        }

        /// <summary>
        /// The working model's outcome is centered within arms, so its coefficients are what to add to their means. Over
        /// its residual variance they are those of a linear discriminant, which is the logit for normal covariates.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Coefficients(
            TMemory work, in GeneralizedPlan plan, in ArmMeans means, T unexplained, in GeneralizedFit fit)
        {
            Family family = fit.Model.Family;
            TMemory beta = Predictor.Beta(work, plan);
            TMemory linear = new NormalEquations(Predictor.Working(work, plan), plan.Working).Beta;
            T variance = 0.5 * (Links<T>.VarianceAt(family, means.Control) + Links<T>.VarianceAt(family, means.Treated));
            T divisor = family == Family.Binomial ? Min(variance, Max(0.25 * variance, unexplained)) : variance;
            T scale = 1 / Links<T>.Attenuation(family, fit.Tau2 + (variance - divisor) / (variance * divisor));
            for (int j = 0; j < fit.Design.Columns; j++)
            {
                T bound = family == Family.Gaussian ? double.MaxValue : 2 * Boldest / Part(work, plan.Newton.Reaches)[j];
                beta[j] = Max(-bound, Min(bound, linear[j] / divisor));
            }

            ArmMeans offsets = default, clusters = default, member = default;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                member.Treated = Predictor.DesignRow(work, plan, fit.Design, i)[Design.Treatment];
                member.Control = Predictor.Included(work, plan)[i] - member.Treated;
                offsets.Add(new CellCluster(work, plan, i).Offset, member);
                clusters.Add(1, member);
            }

            T control = scale * Links<T>.Of(family, means.Control) - offsets.Control / clusters.Control;
            T treated = scale * Links<T>.Of(family, means.Treated) - offsets.Treated / clusters.Treated;
            beta[Design.Intercept] += control - Links<T>.MarginalShift(family, fit.Tau2);
            beta[Design.Treatment] += treated - control;
        }
    }
}
