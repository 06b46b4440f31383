/** A folder's fields are its attribute files, which all below it inherit. */
import type { Stats } from 'node:fs';
import { fieldOfAttributeFile } from '../../miners/attribute/format.js';
import { mineAttributes } from '../../miners/attribute/mine.js';
import { attributeFilesFor } from '../../miners/attribute/scribe.js';
import { listNames, statusOf } from '../fs/listing.js';
import { childOf, folderOf, isWithin } from '../fs/paths.js';
import { decline, isSame, listOf, shown, valueIn, without } from '../model/changes.js';
import { MetamineError } from '../model/errors.js';
import { typeOf } from '../model/fields.js';
import type { Fields } from '../model/fields.js';
import type { MinerContext } from '../model/miner.js';
import { shiftDate } from '../text/shift-date.js';
import { Companions } from './companions.js';
import type { Writing } from './companions.js';
import { FieldPlan } from './plan.js';
import type { FixedEdit } from './plan.js';
import type { Edit, Request } from './request.js';
import { faultAt } from './result.js';
import type { EditResult } from './result.js';
import type { ScribeChoice } from './scribes.js';
import { companionStep, valuesOf } from './write-step.js';

function attributeNames(folder: string, { fields }: MinerContext): string[] {
  return listNames(folder).filter(
    (name) =>
      name.lastIndexOf('.') === 0 &&
      fieldOfAttributeFile(name, fields) &&
      statusOf(childOf(folder, name))?.isFile(),
  );
}

const fieldsIn = (companions: Companions, context: MinerContext): Fields =>
  mineAttributes(companions.all, context).fields as Fields;

/** Throws if what was to be removed comes from a folder above, up to `top`. */
function refuseInherited(
  folder: string,
  top: string,
  plan: FieldPlan,
  context: MinerContext,
): void {
  const { field } = plan;
  for (let above = folder; above !== '/' && isWithin((above = folderOf(above)), top);) {
    const path = childOf(above, `.${field}`);
    if (!statusOf(path)?.isFile()) continue;
    const value = valueIn(fieldsIn(new Companions(above, [`.${field}`], 0), context), field);
    const stays = without(listOf(value), listOf(plan.valueFor('other', value)));
    if (stays.length === 0) return;
    const remedy = `change it there, or stop it with: set FOLDER ${field}=`;
    throw new MetamineError(
      'READ_ONLY',
      `${field}: ${shown(stays)} is inherited from ${path}; ${remedy}`,
    );
  }
}

export async function editFolder(
  result: EditResult,
  top: string,
  { mode }: Stats,
  request: Request,
  { scribes, to: wanted, ...writing }: ScribeChoice & Writing,
  context: MinerContext,
): Promise<void> {
  const { path } = result;
  const to =
    scribes.find(({ name, writesFolders }) => writesFolders && name === (wanted ?? name))?.name ??
    decline('it is a folder, whose fields only the attribute scribe writes');
  const companions = new Companions(path, attributeNames(path, context), mode, writing);
  const own = fieldsIn(companions, context);

  function fixed(field: string, edit: Edit): FixedEdit {
    if (edit.kind !== 'shift') return edit;
    const old = valueIn(own, field);
    if (typeof old !== 'string') decline(`${field}: there is no date to shift`);
    const value = shiftDate(old, edit.seconds);
    return {
      kind: 'set',
      value: value ?? decline(`${field}: ${shown(old)} cannot be shifted by that much`),
    };
  }

  async function apply(field: string, asked: Edit): Promise<void> {
    const edit = fixed(field, asked);
    if (!typeOf(field, context.fields)) decline(`${field}: declare it under fields in the config`);
    const plan = new FieldPlan(field, edit, [{ miner: to, priority: 0, fields: own }], () => true);
    const old = valueIn(own, field);
    const isBlank = edit.kind === 'unset' && edit.blank;
    const value = isBlank ? '' : plan.valueFor(plan.needsPlace ? 'target' : 'other', old);
    const changes = { [field]: value };
    const paths: string[] = [];
    const hadFile = companions.all.some(({ name }) => name.toLowerCase() === `.${field}`);
    const step = companionStep(path, to, valuesOf(own, [field]), changes);
    async function write(): Promise<void> {
      for (const [name, content] of attributeFilesFor(undefined, companions.all, changes, context))
        paths.push(...listOf(await companions.write(name, content)));
    }
    if (edit.kind === 'unset' || !isSame(value, old))
      await (writing.journal?.step(step, write) ?? write());
    if (paths.length > 0) {
      result.writes.push({ scribe: to, changes, paths });
      result.old = { ...result.old, ...step.old };
    } else if (!hadFile) refuseInherited(path, top, plan, context);
  }

  for (const [field, edit] of request(Object.keys(own)))
    await apply(field, edit).catch((error: unknown) => result.errors.push(faultAt(path, error)));
}
