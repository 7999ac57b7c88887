namespace BidOrleans.Learning.Auto;

/// <summary>The experts, and their record on outcomes that they had not yet seen.</summary>
/// <param name="Basis">The rows and the price unit.</param>
/// <param name="Regressions">One for each axis, then the best of them adapted to recent outcomes.</param>
/// <param name="Landscape">The binned expert.</param>
/// <param name="Record">How each has done.</param>
/// <param name="Memory">How many of the latest outcomes are still believed.</param>
/// <param name="SinceRebuild">How many outcomes have come since the experts were last fitted on all of those.</param>
internal sealed record Committee(
    Basis Basis,
    Regression[] Regressions,
    Landscape Landscape,
    TrackRecord Record,
    int Memory,
    int SinceRebuild
)
{
    public const int RecentExpert = 3;
    public const int MaxMemory = 65_536;

    /// <summary>Between rebuilds, nothing reads further back than this before the fresh outcomes.</summary>
    public const int RecentOutcomes = 3000;

    /// <summary>A regression that has no share keeps in training on this many outcomes only.</summary>
    private const int BenchedOutcomes = 4000;

    private const int BenchedInterval = 1500;

    public Blend Blend => field ??= Blend.Of(Basis, Regressions, Landscape, Record.Shares);

    /// <summary>A committee that knows these observations and no others. It is judged on the last fifth before it learns from them.</summary>
    public static Committee Found(ReadOnlyMemory<Observation> observations, Draw draw)
    {
        var judged = observations.Length / 5;
        var first = Rebuilt(null, observations[..^judged], TrackRecord.Empty, draw);
        return judged == 0 ? first : first.Learn(observations, first.Judge(observations.Span[^judged..]), draw);
    }

    public static Committee Read(BinaryReader reader) =>
        new(
            Basis.Read(reader),
            [.. Enumerable.Range(0, Blend.Regressions).Select(_ => Regression.Read(reader))],
            Landscape.Read(reader),
            TrackRecord.Read(reader),
            reader.ReadInt32(),
            reader.ReadInt32()
        );

    public void Write(BinaryWriter writer)
    {
        Basis.Write(writer);
        Array.ForEach(Regressions, regression => regression.Write(writer));
        Landscape.Write(writer);
        Record.Write(writer);
        writer.Write(Memory);
        writer.Write(SinceRebuild);
    }

    public bool IsDueForRebuild(long fresh) => 5 * (SinceRebuild + fresh) >= Math.Min(Memory + fresh, MaxMemory);

    public Verdict[] Judge(ReadOnlySpan<Observation> unseen)
    {
        var verdicts = new Verdict[unseen.Length];
        for (var i = 0; i < verdicts.Length; i++)
            verdicts[i] = Verdict.Of(Blend, unseen[i]);
        return verdicts;
    }

    /// <summary>
    /// Learns the last observations, one for each of <paramref name="fresh"/>. The landscape and the recent regression take them
    /// in at once; everything is fitted again when a fifth of the memory is new, so the cost per outcome is constant.
    /// </summary>
    public Committee Learn(ReadOnlyMemory<Observation> observations, Verdict[] fresh, Draw draw, bool rebuild = false)
    {
        var memory = Math.Min(Memory + fresh.Length, MaxMemory);
        observations = observations[^Math.Min(memory, observations.Length)..];
        var record = Record.With(fresh, memory);
        if (rebuild || IsDueForRebuild(fresh.Length))
            return Rebuilt(this, observations, record, draw);

        var basis = Basis with
        {
            Vocabulary = Basis.Vocabulary.Extend(
                observations.Span[^Math.Min(observations.Length, fresh.Length + RecentOutcomes)..]
            ),
        };
        var landscape = Landscape.Train(
            basis,
            observations[^fresh.Length..],
            Matters(basis, Regressions),
            shuffledPasses: 0,
            draw
        );

        // A recent regression that is not serving is refreshed only now and then.
        var isDue =
            Record.Shares[RecentExpert] > 0
            || SinceRebuild / BenchedInterval < (SinceRebuild + fresh.Length) / BenchedInterval;
        return new(
            basis,
            isDue ? WithRecent(Regressions[..RecentExpert], basis, observations, memory, record) : Regressions,
            landscape,
            record,
            memory,
            SinceRebuild + fresh.Length
        );
    }

    private bool Uses(PriceAxis axis) => Record.Shares[(int)axis] > 0 || Regressions[RecentExpert].Axis == axis;

    private static Committee Rebuilt(
        Committee? previous,
        ReadOnlyMemory<Observation> observations,
        TrackRecord record,
        Draw draw
    )
    {
        var basis = Basis.Learn(observations.Span);
        var regressions = Array.ConvertAll(Enum.GetValues<PriceAxis>(), axis =>
            Regression.Fit(
                axis,
                basis,
                previous?.Uses(axis) == false
                    ? observations[^Math.Min(observations.Length, BenchedOutcomes)..]
                    : observations,
                previous is null ? null : (previous.Regressions[(int)axis], previous.Basis)
            )
        );
        var landscape = Landscape
            .Untrained(PriceCells.Learn(observations.Span))
            .Train(basis, observations, Matters(basis, regressions), shuffledPasses: basis.SeesPrices ? 1 : 2, draw);
        return new(
            basis,
            WithRecent(regressions, basis, observations, observations.Length, record),
            landscape,
            record,
            observations.Length,
            0
        );
    }

    /// <summary>For each row, how far its field moves log prices, by whichever regression finds more in it.</summary>
    private static double[] Matters(Basis basis, Regression[] regressions) =>
        [
            .. regressions[(int)PriceAxis.Log]
                .Deviations(basis)
                .Zip(regressions[(int)PriceAxis.Markup].Deviations(basis), Math.Max),
        ];

    private static Regression[] WithRecent(
        Regression[] regressions,
        Basis basis,
        ReadOnlyMemory<Observation> observations,
        int memory,
        TrackRecord record
    )
    {
        var best = regressions.MaxBy(regression => record.Scores[(int)regression.Axis])!;
        return
        [
            .. regressions,
            best.Adapt(
                basis,
                observations[^Math.Clamp(memory / 3, 1, Math.Min(observations.Length, RecentOutcomes))..]
            ),
        ];
    }
}
