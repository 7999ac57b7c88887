namespace BidOrleans.Learning.Auto;

/// <summary>The arithmetic of a bid. <see cref="VectorKernel"/> serves, and tests hold it to <see cref="ScalarKernel"/>.</summary>
internal interface IKernel
{
    /// <summary>Every span's length is a multiple of this, which is a whole number of vectors on any processor.</summary>
    const int Block = 16;

    /// <summary>Overwrites <paramref name="sum"/> with the terms' rows, from column <paramref name="offset"/> on.</summary>
    static abstract void SumRows(float[] rows, ReadOnlySpan<Term> terms, int offset, Span<float> sum);

    /// <summary>Turns logits into masses that add up to 1 over cell 0 and cells <paramref name="first"/> to <paramref name="last"/>, and 0 elsewhere.</summary>
    static abstract void Softmax(Span<float> logits, int first, int last);

    /// <summary>Replaces each mass by <paramref name="share"/> times the sum up to it.</summary>
    static abstract void Accumulate(Span<float> masses, float share);

    /// <summary>Fills in evenly spaced prices, and chances that follow one line up to position <paramref name="split"/> and another from it on.</summary>
    static abstract void FillGrid(
        Line price,
        Line below,
        Line above,
        int split,
        Span<float> prices,
        Span<float> chances
    );

    /// <summary>Adds a regression's weighted win probability at each price.</summary>
    static abstract void AddCurve(in SmoothCurve curve, ReadOnlySpan<float> prices, Span<float> chances);

    /// <summary>The position of the greatest (value − price)·chance.</summary>
    static abstract int BestSurplus(float value, ReadOnlySpan<float> prices, ReadOnlySpan<float> chances);
}

/// <summary>Start + Step·position.</summary>
internal readonly record struct Line(float Start, float Step);
