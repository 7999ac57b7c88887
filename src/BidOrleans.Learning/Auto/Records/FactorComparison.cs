using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace BidOrleans.Learning.Auto.Records;

/// <summary>
/// Compares the model's bids with each fixed factor of the <see cref="FactorLadder"/>, by the surplus that they really
/// earned. A wrong curve can fit every outcome of its own bids, but it still earns less here.
/// </summary>
[ProtoContract]
internal sealed class FactorComparison
{
    /// <summary>The belief about an untried factor is worth this many wins.</summary>
    private const double PriorWins = 1.5;

    /// <summary>A rung's neighbours earn much as it does, so their outcomes count this much for it.</summary>
    private const double NeighbourWeight = 0.5;

    // A factor that leads by between these many standard errors takes a growing share of the bids, up to the greatest.
    private const double SlightLead = 1;
    private const double ClearLead = 3;
    private const double GreatestShare = 0.9;

    /// <summary>A factor must earn this much more than the model to count as leading.</summary>
    private const double Tolerance = 1.03;

    /// <summary>
    /// The square of an even chance of being better. When the factors' squared chances add up to less, there are fewer
    /// trials.
    /// </summary>
    private const double EvenChanceSquared = 0.25;

    /// <summary>
    /// With no features to go by, an untried factor is guessed to win this share as often as the model would.
    /// </summary>
    private const double GuessedWinRatio = 0.8;

    [ProtoMember(1)]
    private Earnings model;

    [ProtoMember(2)]
    private readonly Trials[] rungs = new Trials[FactorLadder.Rungs];

    [ProtoMember(3)]
    private Shortfall shortfall;

    /// <summary>Until a factor has been tried, the usual bids may be a warm-up's or a buyer's own.</summary>
    [ProtoMember(4)]
    private bool hasStarted;

    private double WinRate => (model.Wins + 0.5) / (model.Auctions + 1);

    /// <summary>The share of the value that a win of the model's gains.</summary>
    private double Margin => Math.Clamp((model.Gain + 0.2) / (model.Wins + 0.5), 1e-3, 0.99);

    [ProtoAfterDeserialization]
    public void Check() => StoredModel.Require(rungs.Length == FactorLadder.Rungs, "trials");

    /// <summary>Takes an outcome that shows only what its own bid earned.</summary>
    public void AddBid(in Observation outcome)
    {
        var margin = 1 - (outcome.Bid / outcome.Worth);
        if (outcome.Pick.Rung is >= 0 and < FactorLadder.Rungs and var rung)
        {
            hasStarted = true;
            rungs[rung].Add(outcome.Weight, outcome.Won ? margin : 0, WinRate * Margin);
        }
        else if (hasStarted && outcome.Pick == Pick.Usual)
        {
            model.Add(outcome.Weight, outcome.Won, margin);
        }
    }

    /// <summary>
    /// Takes a price, which shows what every factor would have earned, and what the model's best bid would have.
    /// </summary>
    public void AddPrice(in Observation outcome, double bestBid)
    {
        var auction = outcome.Auction;
        var modelWins = bestBid >= outcome.Price;
        var gainOfModel = modelWins ? 1 - (bestBid / auction.Value) : 0;
        model.Add(outcome.Weight, modelWins, gainOfModel);
        for (var rung = 0; rung < FactorLadder.Rungs; rung++)
        {
            var bid = FactorLadder.Bid(rung, auction, auction.Value);
            rungs[rung].Add(outcome.Weight, bid >= outcome.Price ? 1 - (bid / auction.Value) : 0, gainOfModel);
        }
    }

    /// <summary>The model's own earnings are kept for less long, as they must say what it earns now.</summary>
    public void Fade(double kept, double keptOfModel)
    {
        model.Fade(keptOfModel);
        foreach (ref var trials in rungs.AsSpan())
            trials.Fade(kept);
    }

    /// <summary>Decides which bids are to be fixed factors.</summary>
    /// <param name="trialShare">The share of bids that may be trials while no factor leads.</param>
    /// <param name="outcomes">How many outcomes the buyer has had.</param>
    public Fallback Judge(double trialShare, long outcomes)
    {
        Span<RelativeSurplus> surpluses = stackalloc RelativeSurplus[FactorLadder.Rungs];
        var best = 0;
        for (var rung = 0; rung < surpluses.Length; rung++)
        {
            surpluses[rung] = RelativeSurplusOf(rung);
            best = surpluses[rung].Lead > surpluses[best].Lead ? rung : best;
        }

        var lead = surpluses[best].Lead;
        NoteShortfall(best, surpluses[best], outcomes);

        // A rung is tried about as often as it might be better than whatever leads.
        var leading = lead > 0 ? surpluses[best].LogRatio : 0;
        var chances = new float[FactorLadder.Rungs];
        var total = 0.0;
        for (var rung = 0; rung < chances.Length; rung++)
        {
            var chanceBetter = Normal.CDF(leading, surpluses[rung].Error, surpluses[rung].LogRatio);
            total += chanceBetter * chanceBetter;
            chances[rung] = (float)total;
        }

        var takenOver = GreatestShare * Math.Clamp((lead - SlightLead) / (ClearLead - SlightLead), 0, 1);
        var share = Math.Max(takenOver, trialShare * Math.Min(1, total / EvenChanceSquared));
        TensorPrimitives.Multiply(chances, (float)(share / Math.Max(total, 1e-30)), chances);
        return new(chances, shortfall);
    }

    private void NoteShortfall(int rung, RelativeSurplus surplus, long outcomes)
    {
        if (surplus.Lead >= ClearLead)
        {
            var earned = (float)(Math.Exp(-surplus.LogRatio) / Tolerance);
            shortfall = new(
                shortfall.IsOn ? shortfall.From : outcomes,
                Until: 0,
                (float)FactorLadder.Factor(rung),
                earned
            );
        }
        else if (shortfall.IsOn && surplus.Lead < (SlightLead + ClearLead) / 2)
        {
            shortfall = shortfall with { Until = outcomes };
        }
    }

    /// <summary>
    /// A factor's wins are a Poisson count, with a gamma belief about their ratio to those that would match the model.
    /// Before any trial it is believed to lie on a plain logistic curve through the model's own margin and win rate.
    /// </summary>
    private RelativeSurplus RelativeSurplusOf(int rung)
    {
        var winRate = WinRate;
        var margin = Margin;
        var toMatch = Tolerance * winRate * margin;
        var rise = FactorLadder.Place(rung) - Math.Log((1 - margin) / margin);
        var guessedRate = winRate / (winRate + ((1 - winRate) * Math.Exp(-rise)));
        var guessedRatio = Math.Min(1, GuessedWinRatio * guessedRate * (1 - FactorLadder.Factor(rung)) / toMatch);

        var wins = PriorWins;
        var matchingWins = PriorWins / guessedRatio;
        for (var near = Math.Max(0, rung - 1); near <= Math.Min(FactorLadder.Rungs - 1, rung + 1); near++)
        {
            var weight = (near == rung ? 1 : NeighbourWeight) / (1 - FactorLadder.Factor(near));
            wins += weight * Math.Max(0, rungs[near].Gain);
            matchingWins += weight * Tolerance * Math.Max(0, rungs[near].GainOfModel);
        }

        return new(Math.Log(wins / matchingWins), Math.Sqrt((1 / wins) + ((1 - winRate) / (model.Wins + 1))));
    }

    /// <summary>The log of a factor's surplus over the model's, and its standard error.</summary>
    private readonly record struct RelativeSurplus(double LogRatio, double Error)
    {
        public double Lead => LogRatio / Error;
    }

    /// <summary>
    /// What a factor gained, beside what the model was gaining at the same times. So a market that moves favours
    /// neither.
    /// </summary>
    [ProtoContract]
    private struct Trials
    {
        [ProtoMember(1)]
        public double Gain;

        [ProtoMember(2)]
        public double GainOfModel;

        public void Add(double weight, double gain, double gainOfModel)
        {
            Gain += weight * gain;
            GainOfModel += weight * gainOfModel;
        }

        public void Fade(double kept)
        {
            Gain *= kept;
            GainOfModel *= kept;
        }
    }
}
