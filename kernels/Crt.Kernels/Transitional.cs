using Crt.Kernels;

namespace Crt;

// TRANSITIONAL: the names that callers used before the typed views.
internal static class Transitional
{
    extension(Model)
    {
        public static int Estimators => ModelList.Capacity;

        public static int Adjustment(int estimator) => (int)Model.Of((Estimator)estimator).Adjustment;

        public static bool IsMixed(int estimator) => Model.Of((Estimator)estimator).IsMixed;
    }

    extension(FitSettings settings)
    {
        public int Slot(int estimator) => estimator == ModelList.Capacity ? settings.Models.Count : settings.Models.SlotOf((Estimator)estimator);

        public Variance Variance => Enum.GetValues<Variance>().First(variance => variance.Traits() == settings.Method);
    }
}

internal static class TrialAnalysis<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    [MethodImpl(Inline)]
    public static void Run(TMemory work, in FitPlan plan, T status) => Kernel<T, TMemory>.TrialAnalysis.Run(work, plan, status);
}
