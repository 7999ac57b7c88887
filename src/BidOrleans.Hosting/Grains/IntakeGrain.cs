using BidOrleans.Engine.Tickets;

namespace BidOrleans.Grains;

/// <summary>It has no call filter, so that a client sees Orleans' own failures and tries another silo.</summary>
[StatelessWorker(maxLocalWorkers: -1, removeIdleWorkers: false), Reentrant, GrainType("bidorleans-intake")]
internal sealed class IntakeGrain(SiloEngine engine) : Grain, IIntakeGrain, IDisposable
{
    private readonly Intake intake = engine.NewIntake();

    public Task<Disposition[]> ReportAsync(string? campaign, Immutable<OutcomeMessage[]> outcomes) =>
        intake.ReportAsync(campaign, outcomes);

    public void Dispose() => intake.Dispose();
}
