namespace Crt.Kernels;

/// <summary>
/// The models to fit, in the order of their results. Each takes a byte, so that the list goes to a device.
/// </summary>
internal record struct ModelList
{
    public const int Capacity = 16;

    private const int LevelShift = 2, FamilyShift = 5;

    /// <summary>Four models each.</summary>
    private int first, second, third, fourth;

    /// <summary>1 or 0, since a device takes no bool.</summary>
    private int weighted;

    public int Count { readonly get; private set; }

    /// <summary>Whether they are the working models of weighting for missing outcomes.</summary>
    public bool IsWeighted { readonly get => weighted == 1; set => weighted = value ? 1 : 0; }

    public readonly Model this[int slot]
    {
        [MethodImpl(Inline)]
        get
        {
            int word = slot < 4 ? first : slot < 8 ? second : slot < 12 ? third : fourth;
            int code = (word >> (8 * (slot & 3))) & 0xFF;
            return new Model((Family)(code >> FamilyShift), (Level)((code >> LevelShift) & 7), (Adjustment)(code & 3));
        }
    }

    /// <summary>The family, which all of its models share.</summary>
    public readonly Family Family
    {
        [MethodImpl(Inline)]
        get => this[0].Family;
    }

    /// <summary>Whether any of them needs the generalized kernels.</summary>
    public readonly bool IsGeneralized => Any(static model => model.IsGeneralized);

    /// <summary>The estimators' linear models, each once.</summary>
    public static ModelList Of(params ReadOnlySpan<Estimator> estimators) => Of(Family.Gaussian, estimators);

    public static ModelList Of(Family family, params ReadOnlySpan<Estimator> estimators)
    {
        var list = default(ModelList);
        foreach (Estimator estimator in estimators)
        {
            list = list.With(Model.Of(family, estimator));
        }

        return list;
    }

    /// <summary>The list with this model at its end, unless it is there already.</summary>
    public readonly ModelList With(Model model)
    {
        if (SlotOf(model) >= 0)
        {
            return this;
        }

        ArgumentOutOfRangeException.ThrowIfEqual(Count, Capacity);
        int code = ((int)model.Family << FamilyShift) | ((int)model.Level << LevelShift) | (int)model.Adjustment;
        ModelList longer = this;
        ref int word = ref Count < 4 ? ref longer.first
            : ref Count < 8 ? ref longer.second
            : ref Count < 12 ? ref longer.third
            : ref longer.fourth;
        word |= code << (8 * (Count & 3));
        longer.Count++;
        return longer;
    }

    /// <summary>The place of an estimator's results, or -1.</summary>
    public readonly int SlotOf(Estimator estimator) => SlotOf(Model.Of(Family, estimator));

    public readonly bool Any(Func<Model, bool> holds)
    {
        for (int slot = 0; slot < Count; slot++)
        {
            if (holds(this[slot]))
            {
                return true;
            }
        }

        return false;
    }

    private readonly int SlotOf(Model model)
    {
        int slot = Count - 1;
        while (slot >= 0 && this[slot] != model)
        {
            slot--;
        }

        return slot;
    }
}
