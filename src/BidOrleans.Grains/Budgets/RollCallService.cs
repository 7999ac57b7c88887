using Orleans.Runtime.Services;
using Orleans.Services;

namespace BidOrleans.Grains.Budgets;

[Alias("bidorleans.roll-call")]
internal interface IRollCallService : IGrainService
{
    [Alias("answer")]
    Task AnswerAsync();
}

/// <summary>Answers the <see cref="RollCall"/> of the other silos. It is a grain service, since only those can be called on a chosen silo.</summary>
internal sealed class RollCallService(GrainId id, Silo silo, ILoggerFactory loggers)
    : GrainService(id, silo, loggers),
        IRollCallService
{
    public Task AnswerAsync() => Task.CompletedTask;
}

internal sealed class RollCallClient(IServiceProvider services) : GrainServiceClient<IRollCallService>(services)
{
    public IRollCallService At(SiloAddress silo) => GetGrainService(silo);
}
