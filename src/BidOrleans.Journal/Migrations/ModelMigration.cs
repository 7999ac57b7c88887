using System.Runtime.Intrinsics;
using System.Text;
using BidOrleans.Learning.Auto.Features;
using BidOrleans.Learning.Auto.Regressions;
using BidOrleans.Learning.Auto.Serving;
using BidOrleans.Learning.Noise;
using BidOrleans.Learning.Paper;

namespace BidOrleans.Journal.Migrations;

/// <summary>
/// Converts the snapshots and checkpoints of formats 1 to 3, which are a format, a kind, a body and a checksum. Formats
/// 4 and 5 kept the models of format 3.
/// </summary>
/// <remarks>
/// Each part is read into a tuple or a record whose items are in the order of the live type's tags.
/// <see cref="OldBytes.Into"/> then makes the live type of it, so a field that the live type gains later starts as it
/// does for any stored model.
/// </remarks>
internal sealed partial class ModelMigration(OldBytes old, bool isFormatTwo)
{
    private const int Regressions = 5;
    private const int RegressionsInFormatTwo = 3;

    private enum Kind : byte
    {
        Linear = 1,
        Blend,
        BlendCheckpoint,
        AutoTwo,
        AutoCheckpointTwo,
        Auto,
        AutoCheckpoint,
    }

    private int StoredRegressions => isFormatTwo ? RegressionsInFormatTwo : Regressions;

    /// <summary>
    /// The model in the present format, or null for <c>auto</c> in format 1, which must be fitted again from the log. A
    /// model that is not old is returned as it is.
    /// </summary>
    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public static byte[]? Upgrade(byte[] old)
    {
        var (format, body) = OldBytes.Open(old, "The model");
        if (format >= StoredFormat.Current)
            return old;
        var kind = body.Read<Kind>();
        var migration = new ModelMigration(body, isFormatTwo: kind is Kind.AutoTwo or Kind.AutoCheckpointTwo);
        return kind switch
        {
            Kind.Linear => ModelCodec.Encode(migration.ReadLinear()),
            Kind.Blend or Kind.BlendCheckpoint => null,
            Kind.AutoTwo or Kind.Auto => ModelCodec.Encode(migration.ReadSnapshot()),
            Kind.AutoCheckpointTwo or Kind.AutoCheckpoint => ModelCodec.Encode(migration.ReadCheckpoint()),
            _ => throw new InvalidDataException("The model is neither a snapshot nor a checkpoint."),
        };
    }

    private static T[] Repeat<T>(long count, Func<T> read)
    {
        // The count may be damaged, so the list grows only as items are read.
        List<T> items = [];
        while (items.Count < count)
            items.Add(read());
        return [.. items];
    }

    /// <summary>A field is taken to matter to format 3's new regressions as much as to the markup regression.</summary>
    private static void OpenNewHeads(WeightTable table)
    {
        static Vector256<float> Open(Vector256<float> variances, Vector256<float> prior)
        {
            var ofMarkup = prior[Heads.Location(PriceAxis.Markup)];
            return variances
                .WithElement(Heads.Location(PriceAxis.Margin), ofMarkup)
                .WithElement(Heads.Location(PriceAxis.Linked), ofMarkup);
        }

        foreach (ref var prior in table.Priors.Variances)
            prior = Open(prior, prior);
        for (var row = 0; row < table.Count; row++)
        {
            ref var variance = ref table.Beliefs[row].Variance;
            variance = Open(variance, table.Priors.OfUnseen(table.Rows.Keys[row]));
        }
    }

    private T[] ReadList<T>(Func<T> read) => Repeat(old.Read<uint>(), read);

    private RawArray<T> ReadRaw<T>()
        where T : unmanaged
    {
        var items = old.ReadArray<T>();
        return new(items, items.Length);
    }

    private ValueTuple<RawArray<ulong>> ReadKeys() => new(ReadRaw<ulong>());

    private LinearSnapshot ReadLinear()
    {
        var keys = ReadKeys();
        var weights = old.ReadArray<double>();
        var sigma = old.Read<double>();
        var noise = Encoding.UTF8.GetString(old.Take(old.Read<byte>()));
        var density =
            noise == "log-concave"
                ? OldBytes.Into<LogConcaveDensity>((old.ReadArray<double>(), old.ReadArray<double>()))
                : null;
        return OldBytes.Into<LinearSnapshot>(
            (keys, weights, sigma, density is null ? noise : null, density, old.Read<TwoDoubles>())
        );
    }

    private AutoSnapshot ReadSnapshot() =>
        OldBytes.Into<AutoSnapshot>(
            (ReadModel(), ValueTuple.Create(old.ReadArray<double>()), old.Read<ThreeDoubles>(), old.Read<bool>())
        );

    /// <summary>Format 2 had one buyer, and lacked two regressions. Those start with no share of the bid.</summary>
    private PriceModel ReadModel()
    {
        var unit = old.Read<double>();
        var encoder = (unit, ReadList(() => (old.Read<uint>(), old.Read<int>(), ReadScale())));
        var table = OldBytes.Into<WeightTable>(
            (ReadKeys(), ReadRaw<OldBelief>(), ReadRaw<short>(), (ReadKeys(), ReadRaw<Vector256<float>>()))
        );
        if (isFormatTwo)
            OpenNewHeads(table);
        var regressions = new Regression[Regressions];
        for (var r = 0; r < Regressions; r++)
        {
            regressions[r] =
                r < StoredRegressions
                    ? OldBytes.Into<Regression>((old.Read<byte>(), old.ReadArray<double>()))
                    : Regression.Untrained((PriceAxis)r);
        }

        var cells = (old.ReadArray<double>(), old.ReadArray<float>(), old.Read<int>());
        var landscape = (unit, cells, ReadRaw<float>());
        var buyers = isFormatTwo
            ? [new(Member: 0, [.. old.ReadArray<float>(), 0, 0], old.Read<float>())]
            : ReadList(ReadStrategy);
        return OldBytes.Into<PriceModel>((encoder, table, regressions, landscape, buyers, old.Read<long>()));
    }

    private OldScale ReadScale()
    {
        var n = Repeat(15, old.Read<double>);
        return new(n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7], n[8..]);
    }

    private BuyerStrategy ReadStrategy() =>
        OldBytes.Into<BuyerStrategy>(
            (
                Member: old.Read<uint>(),
                Shares: old.ReadArray<float>(),
                LandscapeShare: old.Read<float>(),
                Powers: Repeat(16, old.Read<float>),
                MoveChance: old.Read<float>(),
                Fallback: (old.ReadArray<float>(), old.Read<OldShortfall>())
            )
        );

    private readonly record struct TwoDoubles(double First, double Second);

    private readonly record struct ThreeDoubles(double First, double Second, double Third);

    private readonly record struct OldBelief(Vector256<float> Mean, Vector256<float> Variance);

    private readonly record struct OldShortfall(long From, long Until, float Factor, float Earned);

    private sealed record OldScale(
        double Low,
        double High,
        double Mean,
        double Deviation,
        double Shift,
        double CurvedMean,
        double CurvedDeviation,
        double Presence,
        double[] Cuts
    );
}
