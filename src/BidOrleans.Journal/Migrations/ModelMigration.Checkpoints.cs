using System.Runtime.Intrinsics;
using BidOrleans.Learning.Auto;
using BidOrleans.Learning.Auto.Prices;
using BidOrleans.Learning.Auto.Serving;
using BidOrleans.Learning.Auto.Training;

namespace BidOrleans.Journal.Migrations;

internal sealed partial class ModelMigration
{
    private AutoCheckpoint ReadCheckpoint() =>
        OldBytes.Into<AutoCheckpoint>(
            (
                ReadLearner(),
                ReadAudit(),
                Calibration: ValueTuple.Create(old.ReadArray<ThreeDoubles>()),
                old.Read<long>()
            )
        );

    private OldLearner ReadLearner()
    {
        var model = ReadModel();
        var histories = ReadRaw<OldRowHistory>();
        var table = OldBytes.Into<TableTrainer>((Estimator: ValueTuple.Create(ReadRaw<Vector256<float>>()), histories));
        var regressions = Array.ConvertAll(model.Regressions, regression =>
            (int)regression.Axis < StoredRegressions
                ? ReadRegressionTrainer()
                : RegressionTrainer.Start(regression, model.Encoder, seesPrices: true)
        );
        var squares = ReadRaw<float>();
        var tally = (old.ReadArray<float>(), old.ReadArray<float>(), old.ReadArray<double>());
        var landscape = OldBytes.Into<LandscapeTrainer>((tally, AdmissionThreshold: old.Read<float>(), squares));
        var buyers = ReadBuyers(model, table);
        var exploration = old.Read<OldPlanner>();
        var sampling = (Wins: old.Read<TwoDoubles>(), Losses: old.Read<TwoDoubles>());

        // Format 2 ends with three counts, which only timed its next reviews.
        old.Take(isFormatTwo ? 3 * sizeof(long) : 0);
        var nextPriorUpdate = isFormatTwo ? model.Outcomes : old.Read<long>();
        return new(model, table, regressions, landscape, buyers, exploration, sampling, nextPriorUpdate);
    }

    private RegressionTrainer ReadRegressionTrainer()
    {
        var shared = new OldSharedWeights(
            Covariance: new(old.ReadArray<double>()),
            Priors: old.ReadArray<double>(),
            Drifts: old.ReadArray<OldDrift>(),
            Anchor: old.ReadArray<double>(),
            Memory: old.Read<double>(),
            AgedAt: old.Read<double>(),
            HasMoved: old.Read<bool>(),
            SinceAdjusted: old.Read<int>()
        );
        var (location, spread) = old.Read<TwoDoubles>();

        // Format 2 ends with whether the regression was idle, which the next review decides again.
        old.Take(isFormatTwo ? sizeof(bool) : 0);
        return OldBytes.Into<RegressionTrainer>(
            (location, spread, isFormatTwo ? default : old.Read<OldVolatility>(), shared)
        );
    }

    private BuyerRegistry ReadBuyers(PriceModel model, TableTrainer table)
    {
        if (!isFormatTwo)
            return OldBytes.Into<BuyerRegistry>(ValueTuple.Create(Repeat(model.Buyers.Count, ReadBuyer)));

        // Format 2 scored other blends. The model's shares say what those scores had come to.
        _ = (old.ReadArray<double>(), old.ReadArray<double>(), old.Read<double>());
        return BuyerRegistry.Over(model, table);
    }

    private Buyer ReadBuyer()
    {
        var blend = (old.ReadArray<double>(), old.ReadArray<double>());
        var record = new OldTrackRecord(
            Steepness: new(Repeat(16, () => (old.Read<OldSide>(), old.Read<OldSide>()))),
            // The last is a bool, which was padded to eight bytes.
            Factors: (
                old.Read<ThreeDoubles>(),
                Repeat(16, old.Read<TwoDoubles>),
                old.Read<OldShortfall>(),
                old.Take(8)[0] != 0
            ),
            Recent: old.Read<ThreeDoubles>(),
            Outcomes: old.Read<long>(),
            ReviewedAt: old.Read<long>(),
            PricedWins: old.Read<double>(),
            PricedLosses: old.Read<double>(),
            GainOfMoves: old.Read<double>(),
            GainOfBest: old.Read<double>()
        );
        var (scores, heardAt, leader, skipped) = (old.Read<long>(), old.Read<long>(), old.Read<int>(), old.Read<int>());
        return OldBytes.Into<Buyer>((scores, skipped, blend, record, leader, heardAt));
    }

    private PriceAudit ReadAudit() =>
        OldBytes.Into<PriceAudit>(
            (
                Known: (old.ReadArray<int>(), old.ReadArray<int>()),
                Suspects: ReadList(() => (old.Read<ulong>(), ReadPriceRecord(), old.Read<long>())),
                Categories: ReadKeys(),
                Records: ReadList(ReadPriceRecord),
                Overall: ReadPriceRecord(),
                Counts: (old.Read<int>(), old.Read<int>(), old.Read<int>())
            )
        );

    private (PriceMonitor Wins, PriceMonitor Losses) ReadPriceRecord() => (ReadMonitor(), ReadMonitor());

    private PriceMonitor ReadMonitor()
    {
        var (signs, contradictions, echoes) = (old.Read<OldSigns>(), old.Read<OldCusum>(), old.Read<OldCusum>());
        return OldBytes.Into<PriceMonitor>(
            (
                signs,
                (contradictions.Sum, contradictions.Raised > 0),
                (echoes.Sum, echoes.Raised > 0),
                FarPrices: old.Read<int>(),
                OppositeOutcomes: old.Read<int>(),
                contradictions.Run
            )
        );
    }

    private sealed record OldLearner(
        PriceModel Model,
        TableTrainer Table,
        RegressionTrainer[] Regressions,
        LandscapeTrainer Landscape,
        BuyerRegistry Buyers,
        OldPlanner Exploration,
        (TwoDoubles, TwoDoubles) Sampling,
        long NextPriorUpdate
    );

    private sealed record OldSharedWeights(
        ValueTuple<double[]> Covariance,
        double[] Priors,
        OldDrift[] Drifts,
        double[] Anchor,
        double Memory,
        double AgedAt,
        bool HasMoved,
        int SinceAdjusted
    );

    private sealed record OldTrackRecord(
        ValueTuple<(OldSide, OldSide)[]> Steepness,
        (ThreeDoubles, TwoDoubles[], OldShortfall, bool) Factors,
        ThreeDoubles Recent,
        long Outcomes,
        long ReviewedAt,
        double PricedWins,
        double PricedLosses,
        double GainOfMoves,
        double GainOfBest
    );

    private readonly record struct OldRowHistory(int Group, float Outcomes, float RecentOutcomes, OldDrift Drift);

    private readonly record struct OldDrift(float Memory, float Scores, float Variance);

    private readonly record struct OldPlanner(
        double Evidence,
        OldDrift Drift,
        double Wins,
        double Outcomes,
        double UnpricedShare,
        double UnpricedShareOfLosses
    );

    private readonly record struct OldVolatility(
        Vector128<float> Leads,
        Vector128<float> LaggedLeads,
        Vector128<float> Scores,
        float UsualInformation,
        int Age,
        float Gain
    );

    private readonly record struct OldSide(double Auctions, double Wins, double Expected, double SquaredErrors);

    private readonly record struct OldSigns(
        float Priced,
        float Contradictions,
        float RoundContradictions,
        float Zeros,
        float Novel,
        float Echoes,
        float Far
    );

    private readonly record struct OldCusum(float Sum, int Raised, int Run);
}
