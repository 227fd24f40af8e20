namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Doubly robust standardization, and its jackknife, which refits both models. With means over all of a cluster's
    /// rows, psi_i(a) = mean(eta_j(a)) + 1(A_i = a) mean(R_j (Y_j - eta_j(a)) / kappa_j) / P(A = a).
    /// </summary>
    internal static class WeightedAnalysis
    {
        /// <summary>Where the averages of <see cref="WeightedDetail"/> start among the statistics.</summary>
        private const int FirstAverage = Statistic.Estimate + 1;

        /// <summary>
        /// Finishes the rows that were loaded, and fits their chances of being observed. Returns each lane's status.
        /// </summary>
        [MethodImpl(Stage)]
        public static T Prepare(TMemory work, in FitPlan trial, in WeightingPlan plan, T status)
        {
            TMemory space = Part(work, plan.UnitSpace), ridges = Part(work, plan.Observation.Ridges);
            Fill(Part(space, plan.Units.Input.Records), plan.Units.Input.Records.Length, 0);
            Fill(ridges, plan.Terms + 1, 0);
            for (int i = 0; i < trial.Clusters; i++)
            {
                Summary unit = new Summaries(space, plan.Units)[i];
                unit.Size = MeasureFromOrigin(work, trial, plan, i, ridges);
                unit.Arm = new Summaries(work, trial)[i].Arm;
                unit.Stratum = new Summaries(work, trial)[i].Stratum;
            }

            var units = default(FitTask);
            DescribeUnits(space, plan.Units, ref units);
            for (int term = 0; term < plan.Terms; term++)
            {
                status = Statuses.Fail(status, Not(IsFinite(ridges[term])), FitStatus.NotFinite);
                ridges[term] *= ObservationModel.Ridge / units.Regression.Rows;
            }

            status = Statuses.Fail(status, Equal(units.Regression.SmallerArm, 0), FitStatus.OneArm);
            ObservationModel.Run(work, plan, units, Statuses.IsOk(status));
            return status;
        }

        /// <summary>Describes the jackknife's clusters. Any strata are in the model, as irregular ones are.</summary>
        [MethodImpl(Stage)]
        public static void DescribeUnits(TMemory space, in FitPlan plan, ref FitTask units)
        {
            RegressionRows.Prepare(space, plan, Level.Individuals, ref units.Regression);
            if (plan.Settings.Has(FitFlags.Stratified))
            {
                StrataCounts.Describe(space, plan, ref units.Strata);
                units.Strata.Irregular = 1;
            }
        }

        /// <summary>Writes one model's results.</summary>
        [MethodImpl(Inline)]
        public static void Estimate<TFamily>(
            TMemory work, in FitPlan trial, in WeightingPlan plan, in TFamily family, int slot, T status, Result result)
            where TFamily : unmanaged, IWorkingFamily<TFamily>
        {
            Weigh(work, trial, plan, family, slot, status, result);

            // A replicate that lost no outcome is standardized as it would be by an analysis, which does not come here.
            T complete = trial.Settings.Has(FitFlags.Details) ? 0.0 : 1.0;
            for (int i = 0; i < trial.Clusters; i++)
            {
                T size = new Summaries(Part(work, plan.UnitSpace), plan.Units)[i].Size;
                complete *= Equal(new Summaries(work, trial)[i].Size, size);
            }

            if (T.Any(complete))
            {
                var task = default(FitTask);
                var unweighted = new Result(Part(work, plan.Unweighted));
                TFamily.Estimate(work, trial, family, slot, status, Depth.Full, ref task, unweighted);
                result.Take(complete, unweighted, trial.Results.Stride);
            }
        }

        /// <summary>Adds each term's squares to their sums, and returns the cluster's size.</summary>
        [MethodImpl(Stage)]
        private static T MeasureFromOrigin(
            TMemory work, in FitPlan trial, in WeightingPlan plan, int cluster, TMemory squares)
        {
            var rows = new EveryRow(work, plan, cluster);
            TMemory present = rows.Column(0), origin = Summaries.Origin(work, trial);
            T size = 0;
            for (int j = 0; j < rows.Count; j++)
            {
                T observed = present[j] * IsFinite(rows.Outcome[j]);
                rows.Outcome[j] = Select(observed, rows.Outcome[j] - MarginalMeans.Origin(work, trial), 0);
                rows.Sign[j] = 2 * observed - present[j];
                size += present[j];
                for (int term = 1; term < plan.Terms; term++)
                {
                    T value = rows.Column(term)[j] = Select(present[j], rows.Column(term)[j] - origin[term - 1], 0);
                    squares[term] += value * value;
                }
            }

            squares[0] += size;
            return size;
        }

        [MethodImpl(Stage)]
        private static void Weigh<TFamily>(
            TMemory work, in FitPlan trial, in WeightingPlan plan, in TFamily family, int slot, T status, Result result)
            where TFamily : unmanaged, IWorkingFamily<TFamily>
        {
            TMemory space = Part(work, plan.UnitSpace), replicate = Jackknife.Replicate(space, plan.Units);
            var units = default(FitTask);
            DescribeUnits(space, plan.Units, ref units);
            T incomparable = units.Strata.Irregular * Equal(units.Strata.Complete, 0);
            T lone = Inference.LacksClusters(units, default, VarianceTraits.Jackknife);
            status = Statuses.Fail(status, incomparable, FitStatus.NotIdentified);
            status = Statuses.Fail(status, lone, FitStatus.TooFewClusters);

            var working = default(WorkingFit);
            working.Slot = slot;
            working.Omission.Unit = -1;
            Fill(result.Record, trial.Results.Stride, double.NaN);
            result.Culprit = 0;
            result.Status = TFamily.Predict(work, trial, family, plan, ref working, status, result);
            Average(work, trial, plan, working.Omission, 0, 0);
            result.Estimate = replicate[Statistic.Estimate];
            result.SizeContrast = replicate[Statistic.SizeContrast];
            result.ControlMean = replicate[FirstAverage + WeightedDetail.Control];
            result.TreatedMean = replicate[FirstAverage + WeightedDetail.Treated];
            result.Fail(Not(IsFinite(result.ControlMean + result.TreatedMean)), FitStatus.NotConverged);
            result.Fail(Not(IsFinite(result.Estimate)), FitStatus.UndefinedScale);
            TMemory details = Part(result.Record, trial.Results.Weighting);
            bool detailed = trial.Settings.Has(FitFlags.Details);
            if (detailed)
            {
                Copy(replicate.At(FirstAverage), details.At(WeightedDetail.Averages), WeightedDetail.Stride);
            }

            if (!T.Any(Statuses.IsOk(result.Status)))
            {
                return;
            }

            int fit = 1;
            for (var jackknife = new Jackknife(space, plan.Units, units); jackknife.Next(); fit++)
            {
                working.Omission = jackknife.Omission;
                T failure = TFamily.Predict(work, trial, family, plan, ref working, result.Status, result);
                Average(work, trial, plan, working.Omission, fit, failure);
                jackknife.Keep(space, plan.Units, 1);
            }

            DescribeUnits(space, plan.Units, ref units);
            Jackknife.Report(space, plan.Units, units, result);
            result.Fail(Not(IsFinite(result.RobustVariance)), FitStatus.NotFinite);
            result.ModelDf = result.RobustDf;
            if (detailed)
            {
                TMemory contributions = InfluenceFunction.Contributions(space, plan.Units);
                Copy(contributions, Part(result.Record, trial.Results.Influence), trial.Clusters);
                Describe(work, plan, details);
            }
        }

        /// <summary>Makes the current predictions, under one fit of the chances, the jackknife's replicate.</summary>
        [MethodImpl(Stage)]
        private static void Average(
            TMemory work, in FitPlan trial, in WeightingPlan plan, in Omission omission, int fit, T failure)
        {
            TMemory space = Part(work, plan.UnitSpace), replicate = Jackknife.Replicate(space, plan.Units);
            var regression = default(Regression);
            RegressionRows.Prepare(space, plan.Units, Level.Individuals, omission, ref regression);
            bool byCluster = trial.Settings.Estimand == Estimand.ClusterAverage;
            bool stratified = trial.Settings.Has(FitFlags.Stratified);
            if (stratified)
            {
                StrataCounts.Tabulate(space, plan.Units);
            }

            var marginal = default(MarginalMeans);
            T common = ModelFit.Pi(plan.Units, regression), unseen = 0, predicted = 0;
            for (int i = 0; i < trial.Clusters; i++)
            {
                Row cluster = new Rows(space, plan.Units)[i];
                var sums = default(ClusterSums);
                Sum(work, plan, trial.Settings.Models.Family, fit, i, ref sums);
                T pi = stratified ? StrataCounts.ShareTreated(space, plan.Units, i) : common, perRow = 1 / cluster.Size;
                T control = sums.Control * perRow, treated = sums.Treated * perRow;
                marginal.Add(cluster.Present, cluster.Size, cluster.Arm, pi, control, treated, sums.Residuals * perRow);
                T share = byCluster ? perRow / regression.Clusters : 1 / regression.Rows;
                unseen += Select(cluster.Arm, share / pi * sums.Unseen, 0);
                predicted += Select(cluster.Arm, share / pi * sums.Predicted, 0);
            }

            marginal.Finish(work, trial, regression);
            replicate[Statistic.Estimate] = Select(failure, double.NaN, marginal.Effect);
            replicate[Statistic.SizeContrast] = marginal.SizeContrast;
            replicate[FirstAverage + WeightedDetail.Control] = marginal.Means.Control;
            replicate[FirstAverage + WeightedDetail.Treated] = marginal.Means.Treated;
            replicate[FirstAverage + WeightedDetail.Unseen] = unseen;
            replicate[FirstAverage + WeightedDetail.Predicted] = predicted + unseen * MarginalMeans.Origin(work, trial);
        }

        [MethodImpl(Stage)]
        private static void Sum(
            TMemory work, in WeightingPlan plan, Family family, int fit, int cluster, ref ClusterSums sums)
        {
            var rows = new EveryRow(work, plan, cluster);
            TMemory weights = ObservationModel.Weights(work, plan, fit, rows);
            TMemory without = Predictions.Of(work, plan, family, rows, 0), signs = rows.Sign;
            TMemory with = Predictions.Of(work, plan, family, rows, 1), outcomes = rows.Outcome;
            T arm = new Summaries(Part(work, plan.UnitSpace), plan.Units)[cluster].Arm;
            T control = 0, treated = 0, residuals = 0, unseen = 0, predicted = 0;
            for (int j = 0; j < rows.Count; j++)
            {
                T present = T.Abs(signs[j]), missing = 0.5 * (present - signs[j]);
                control = T.MultiplyAdd(present, without[j], control);
                treated = T.MultiplyAdd(present, with[j], treated);
                T residual = outcomes[j] - Select(arm, with[j], without[j]);
                residuals = T.MultiplyAdd((present - missing) * weights[j], residual, residuals);
                unseen += missing;
                predicted = T.MultiplyAdd(missing, with[j], predicted);
            }

            (sums.Control, sums.Treated, sums.Residuals) = (control, treated, residuals);
            (sums.Unseen, sums.Predicted) = (unseen, predicted);
        }

        /// <summary>Writes the details on the weights, and those without each unit.</summary>
        [MethodImpl(Stage)]
        private static void Describe(TMemory work, in WeightingPlan plan, TMemory details)
        {
            Fill(details, WeightedDetail.Averages, 0);
            for (int i = 0; i < plan.Units.Clusters; i++)
            {
                var rows = new EveryRow(work, plan, i);
                TMemory weights = ObservationModel.Weights(work, plan, 0, rows);
                for (int j = 0; j < rows.Count; j++)
                {
                    T observed = Less(0, rows.Sign[j]), extreme = Less(WeightedDetail.ExtremeWeight, weights[j]);
                    details[WeightedDetail.LargestWeight] =
                        Max(observed * weights[j], details[WeightedDetail.LargestWeight]);
                    details[WeightedDetail.ExtremeObserved] += observed * extreme;
                    details[WeightedDetail.ExtremeMissing] += Less(rows.Sign[j], 0) * extreme;
                }

                for (int place = 0; place < WeightedDetail.Stride; place++)
                {
                    details[WeightedDetail.Averages + (1 + i) * WeightedDetail.Stride + place] =
                        Jackknife.Values(Part(work, plan.UnitSpace), plan.Units, FirstAverage + place)[i];
                }
            }
        }

        /// <summary>
        /// Over a cluster's rows: their predictions under each arm, the weighted residuals, and the missing outcomes
        /// with their predictions under treatment.
        /// </summary>
        private struct ClusterSums
        {
            public T Control, Treated, Residuals, Unseen, Predicted;
        }
    }
}
